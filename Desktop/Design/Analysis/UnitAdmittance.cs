using System.Numerics;
using Plugbuck.Design.Model;

namespace Plugbuck.Design.Analysis;

/// <summary>
/// The small-signal output admittance of a sampled unit, without its load, at one frequency ω:
/// <code>
///     Y = Y_C + P + P H (Kv - Ki P) / (1 + Ki Pd)
/// </code>
/// P = 1 / (jωL + R) is the inductor, Pd its exact discretisation, H the delayed hold, Y_C the capacitor, and Kv and Ki the
/// law's response to voltage and current. The last term is the controller's part. All that does not depend on the gains is
/// worked out once, because the design search evaluates it for thousands of gains.
/// </summary>
internal readonly struct UnitAdmittance
{
    private readonly Complex _delayOperator;
    private readonly Complex _integrator;
    private readonly Complex _sampledInductor;
    private readonly Complex _inductor;
    private readonly Complex _heldInductor;
    private readonly Complex _passive;

    internal UnitAdmittance(Filter filter, double periodSeconds, double delayPeriods, double radiansPerSecond)
    {
        double angle = radiansPerSecond * periodSeconds;
        double ohms = Math.Max(filter.ResistanceOhms, 1e-6);
        double decay = ohms * periodSeconds / filter.InductanceHenries;
        double late = Math.Exp(-decay * (1 - delayPeriods));
        double whole = Math.Exp(-decay);
        _delayOperator = Complex.FromPolarCoordinates(1, -angle);
        Complex difference = Complex.ImaginaryOne * Complex.FromPolarCoordinates(1, -angle / 2) * (2 * Math.Sin(angle / 2));
        _integrator = periodSeconds / difference;
        _sampledInductor = (1 - late + ((late - whole) * _delayOperator)) * _delayOperator / (ohms * (1 - (whole * _delayOperator)));
        _inductor = 1 / new Complex(ohms, radiansPerSecond * filter.InductanceHenries);
        _heldInductor = _inductor * Complex.FromPolarCoordinates(1, -angle * delayPeriods) * difference / new Complex(0, angle);
        _passive = _inductor + (1 / new Complex(filter.EsrOhms, -1 / (radiansPerSecond * filter.CapacitanceFarads)));
    }

    internal Complex Siemens(LawGains gains, double droopOhms) => _passive + ControllerSiemens(gains, droopOhms);

    /// <summary>
    /// The least conductance that a frequency and its mirror about half the rate show together. Sampling turns each into
    /// the other, and a grid may resonate at both, so the coupling is counted at its worst phase.
    /// </summary>
    internal double PairSiemens(in UnitAdmittance mirror, LawGains gains, double droopOhms)
    {
        Complex ownPart = ControllerSiemens(gains, droopOhms);
        Complex mirrorPart = mirror.ControllerSiemens(gains, droopOhms);
        double own = _passive.Real + ownPart.Real;
        double mirrored = mirror._passive.Real + mirrorPart.Real;
        double coupling = Math.Sqrt(SquaredMagnitude(ownPart) * SquaredMagnitude(mirrorPart));
        return ((own + mirrored) / 2) - Math.Sqrt(((own - mirrored) * (own - mirrored) / 4) + coupling);
    }

    private static double SquaredMagnitude(Complex value) => (value.Real * value.Real) + (value.Imaginary * value.Imaginary);

    private Complex ControllerSiemens(LawGains gains, double droopOhms)
    {
        Complex voltageGain = gains.B + (gains.CPerSecond * _integrator) + (gains.H * _delayOperator);
        Complex currentGain = gains.AOhms + (droopOhms * voltageGain);
        Complex loop = 1 + (gains.F * _delayOperator) + (currentGain * _sampledInductor);
        return _heldInductor * (voltageGain - (currentGain * _inductor)) * Complex.Conjugate(loop) * (1 / SquaredMagnitude(loop));
    }
}
