using System;
using Plugbuck.Controller.Law;
using Plugbuck.Hal;
using Plugbuck.Protocol;

namespace Plugbuck.Controller;

/// <summary>Is its cycle's board too, and answers with the codes that it was given.</summary>
internal sealed class LawProbe : ILawProbe, IConverterBoard
{
    private ControlLoop _loop;
    private int _currentCode;
    private int _voltageCode;
    private int _inputCode;
    private int _dutySteps;

    public int Limiting => _loop.Limiting;

    public int ExcursionMicroseconds => _loop.ExcursionMicroseconds;

    public long IntegralQ20 => _loop.IntegralQ20;

    CodeReader IConverterBoard.CurrentReader => () => _currentCode;

    CodeReader IConverterBoard.VoltageReader => () => _voltageCode;

    public void Configure(int[] settings)
    {
        _loop = new ControlLoop(this);
        _loop.Configure(settings);
    }

    public void Apply(KernelCommand command, int first, int second, int third, int fourth)
    {
        switch (command)
        {
            case KernelCommand.SetCurrentZero:
                _loop.SetCurrentZero(first);
                break;
            case KernelCommand.SetInput:
                _loop.SetInput(first, second, third);
                break;
            case KernelCommand.SetDutyCeiling:
                _loop.SetDutyCeiling(first);
                break;
            case KernelCommand.SetCurrentLimits:
                _loop.SetCurrentLimits(first, second, third, fourth);
                break;
            case KernelCommand.AllowExcursions:
                _loop.AllowExcursionsUpTo(first);
                break;
            case KernelCommand.Follow:
                _loop.Follow();
                break;
            case KernelCommand.Regulate:
                _loop.Regulate(first, second, third);
                break;
            case KernelCommand.MoveReference:
                _loop.MoveReference(first);
                break;
            case KernelCommand.ClearIntegral:
                _loop.ClearIntegral();
                break;
        }
    }

    public int Step(int currentCode, int voltageCode, int inputCode)
    {
        _currentCode = currentCode;
        _voltageCode = voltageCode;
        _inputCode = inputCode;
        return _loop.Step(0) == CycleOutcome.Healthy ? _dutySteps : -1;
    }

    public void Watch() => _loop.Watch();

    int IConverterBoard.Drive(int dutySteps) => _dutySteps = dutySteps;

    int IConverterBoard.SampleInput() => _inputCode;

    bool IConverterBoard.Configure(Wiring wiring) => throw new NotSupportedException();

    int IConverterBoard.ReadClockMicroseconds() => throw new NotSupportedException();

    int IConverterBoard.SampleBus() => throw new NotSupportedException();

    bool IConverterBoard.ReadFaultInput() => throw new NotSupportedException();

    void IConverterBoard.EnableGate(bool enabled) => throw new NotSupportedException();

    void IConverterBoard.CloseContactor(bool closed) => throw new NotSupportedException();
}
