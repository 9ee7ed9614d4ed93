namespace Plugbuck.Scenarios.Model;

/// <summary>
/// The curve through a data sheet's three points whose greatest power lies at the middle one: a power law under that voltage,
/// and a parabola over it. It needs a peak at more than half of the open voltage and of the short-circuit current.
/// </summary>
internal sealed record SolarPanel(double OpenVolts, double ShortAmperes, double PeakVolts, double PeakAmperes)
{
    /// <summary>The edge of a cloud, or snow, can add half to the full sun.</summary>
    internal const double MostSun = 1.5;

    private const int MostIterations = 40;

    /// <summary>The same panel at another temperature.</summary>
    internal SolarPanel OpenAt(double volts) => this with { OpenVolts = volts, PeakVolts = PeakVolts * volts / OpenVolts };

    /// <summary>The current in full sun, and its slope. Over the open voltage it is negative.</summary>
    internal (double Amperes, double Siemens) At(double volts)
    {
        if (volts <= 0)
        {
            return (ShortAmperes, 0);
        }

        if (volts <= PeakVolts)
        {
            double exponent = PeakAmperes / (ShortAmperes - PeakAmperes);
            double lostAmperes = (ShortAmperes - PeakAmperes) * Math.Pow(volts / PeakVolts, exponent);
            return (ShortAmperes - lostAmperes, -exponent * lostAmperes / volts);
        }

        double spanVolts = OpenVolts - PeakVolts;
        (double along, double straight) = ((volts - PeakVolts) / spanVolts, spanVolts / PeakVolts);
        return (
            PeakAmperes * (1 - (straight * along) - ((1 - straight) * along * along)),
            -PeakAmperes * (straight + (2 * (1 - straight) * along)) / spanVolts);
    }

    /// <summary>Its current into a voltage behind a resistance. The curve is concave, so Newton's method cannot miss.</summary>
    internal double AmperesInto(double volts, double ohms, double sun = 1, double guessAmperes = 0)
    {
        double amperes = guessAmperes;
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            (double given, double siemens) = At(volts + (ohms * amperes));
            double step = ((sun * given) - amperes) / (1 - (sun * siemens * ohms));
            amperes += step;
            if (Math.Abs(step) < 1e-7 * ShortAmperes)
            {
                break;
            }
        }

        return amperes;
    }
}
