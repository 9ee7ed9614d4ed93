using Plugbuck.Controller.Law;
using Plugbuck.Protocol.Configuration;

namespace Plugbuck.Controller.Supervision;

/// <summary>
/// Holds the input of a soft source by the duty. At a steady duty the stage is a transformer: a battery then pins the input
/// at once, and takes whatever the source gives. Each round moves the ceiling a part of the way to the duty that would pin it
/// at the floor.
/// </summary>
internal sealed class DutyCeiling
{
    /// <summary>The greatest duty that the cycle may use.</summary>
    internal int Steps;

    private const int FineBits = 8;
    private const int LeastScalePartsOfDuty = 4;
    private const int WholeWeight = 1024;
    private const int GreatestWeight = WholeWeight / 2;

    private readonly EngineInUse _engine;
    private readonly Readings _readings;
    private readonly InputTrend _trend;
    private int _leastStepsQ8;
    private int _greatestStepsQ8;
    private int _perSecond;
    private int _milliohms;
    private int _limitMilliamps;
    private int _leastScaleQ8;
    private int _stepsQ8;

    internal DutyCeiling(EngineInUse engine, Readings readings, InputTrend trend)
    {
        _trend = trend;
        _engine = engine;
        _readings = readings;
    }

    internal void Configure(int[] settings)
    {
        Steps = settings[Setting.MaxDutySteps];
        _stepsQ8 = _greatestStepsQ8 = Steps << FineBits;
        _leastStepsQ8 = settings[Setting.MinDutySteps] << FineBits;

        // Moves are in proportion to the duty, which could never leave zero that way.
        _leastScaleQ8 = _greatestStepsQ8 / LeastScalePartsOfDuty;
        _perSecond = settings[Setting.FloorPerSecond];
        _milliohms = settings[Setting.FloorMilliohms];
        _limitMilliamps = settings[Setting.CurrentLimitMilliamps];
    }

    internal void Lift()
    {
        if (Steps != _greatestStepsQ8 >> FineBits)
        {
            // A duty that then stands at the greatest would otherwise drop to the old ceiling at once.
            _stepsQ8 = _greatestStepsQ8;
            _engine.Cycle.SetDutyCeiling(Steps = _greatestStepsQ8 >> FineBits);
        }
    }

    internal void Move(int floorMillivolts, int elapsedMicroseconds)
    {
        // On a resistor the input answers slowly, so what is already on its way is not asked for again.
        Readings readings = _readings;
        int nowMillivolts = floorMillivolts - readings.InputMillivolts;
        int laterMillivolts = floorMillivolts - _trend.ComingMillivolts;
        int liftMillivolts = (nowMillivolts > 0) != (laterMillivolts > 0) ? 0
            : (nowMillivolts > 0) == (nowMillivolts > laterMillivolts) ? laterMillivolts
            : nowMillivolts;

        // The ceiling starts from the duty in use, and stays near it. Of two samples, one may be a fast law's kick.
        ControlCycle cycle = _engine.Cycle;
        int dutySteps = (int)(cycle.History[cycle.Newest] & ControlCycle.DutyMask);
        dutySteps = dutySteps > readings.DutySteps || dutySteps == Steps ? dutySteps : readings.DutySteps;
        if (dutySteps != Steps)
        {
            _stepsQ8 = dutySteps << FineBits;
        }

        // On a stiff bus a step must neither reverse the current nor pass the limit. A bus that gives way has room for more.
        long roomMillivolts = ((long)_milliohms * (liftMillivolts >= 0 ? readings.Milliamps : _limitMilliamps - readings.Milliamps) / 1000)
            + _trend.BusMoveMillivolts;
        long roomQ8 = (roomMillivolts << FineBits) * readings.PwmSteps / floorMillivolts;
        long cutQ8 = (long)(_stepsQ8 > _leastScaleQ8 ? _stepsQ8 : _leastScaleQ8) * liftMillivolts / floorMillivolts;
        cutQ8 = liftMillivolts >= 0 ? cutQ8 < roomQ8 ? cutQ8 : roomQ8 : cutQ8 > -roomQ8 ? cutQ8 : -roomQ8;

        int weight = _perSecond * elapsedMicroseconds / 1000;
        int stepsQ8 = _stepsQ8 - (int)(cutQ8 * (weight < GreatestWeight ? weight : GreatestWeight) / WholeWeight);
        _stepsQ8 = stepsQ8 < _leastStepsQ8 ? _leastStepsQ8 : stepsQ8 > _greatestStepsQ8 ? _greatestStepsQ8 : stepsQ8;
        cycle.SetDutyCeiling(Steps = (_stepsQ8 + (1 << (FineBits - 1))) >> FineBits);
    }
}
