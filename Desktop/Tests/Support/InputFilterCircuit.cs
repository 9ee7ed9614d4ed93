using Plugbuck.Design.Analysis;
using Plugbuck.Scenarios;
using Plugbuck.Scenarios.Model;

namespace Plugbuck.Tests.Support;

/// <summary>
/// A unit on its source, for ngspice: an averaged bridge with its products left in, and the law in sample-and-hold stages.
/// It takes only parts and gains from the design, and none of its equations.
/// </summary>
/// <param name="Unit">Its filter, source, sensors and timing.</param>
/// <param name="Gains">The law.</param>
/// <param name="Share">Of a swing of the input, that the division follows.</param>
/// <param name="Amperes">What the unit gives at its nominal voltage.</param>
/// <param name="Bus">The load, or the path to a battery.</param>
internal sealed record InputFilterCircuit(Unit Unit, LawGains Gains, double Share, double Amperes, BusBranch Bus)
{
    private const double KickShare = 1e-4;

    // In periods. A stage tracks its input for this long, with a time constant of a twentieth of it.
    private const double Aperture = 0.01;

    /// <summary>The time constant of the input's mean.</summary>
    internal double MeanSeconds { get; init; } = 0.016;

    /// <summary>True if it divides by the sample of the cycle before.</summary>
    internal bool InputIsACycleOld { get; init; }

    /// <summary>How long ngspice runs.</summary>
    internal int Periods { get; init; } = 120;

    internal double Watts => BridgeVolts * Amperes;

    /// <summary>The upper root of V (V_open - V) / R = P.</summary>
    internal double RailVolts =>
        (Unit.Source.Volts + Math.Sqrt(Math.Pow(Unit.Source.Volts, 2) - (4 * Unit.Source.ResistanceOhms * Watts))) / 2;

    private double BridgeVolts => Unit.NominalVolts + (Unit.Filter.ResistanceOhms * Amperes);

    /// <summary>True if the rail, kicked off its equilibrium, swings further in the last quarter of the run than in the second.</summary>
    internal bool Grows(double inputFarads)
    {
        string ngspice = Tool.Require("ngspice");
        using Workspace workspace = new();
        _ = Tool.Run(workspace.Folder, ngspice, "-b", workspace.Write("filter.cir", Netlist(inputFarads))).Expect(0);
        double[][] rows = Traces.Read(workspace.PathOf("rail.txt"));
        double seconds = Periods * Unit.Timing.PeriodSeconds;
        Assert.AreEqual(seconds, rows[^1][0], seconds / 1000, "ngspice gave up.");
        (double early, double late) = (Swing(0.25, 0.5), Swing(0.75, 1));

        // A swing that has collapsed the rail grows no further, and one that has died leaves only rounding.
        double kickVolts = KickShare * RailVolts;
        return rows.Any(row => Math.Abs(row[1] - RailVolts) > 100 * kickVolts) || (late > early && late > kickVolts / 100);

        double Swing(double from, double to)
        {
            double[] volts = [.. rows.Where(row => row[0] >= from * seconds && row[0] <= to * seconds).Select(row => row[1])];
            return volts.Max() - volts.Min();
        }
    }

    private string Netlist(double inputFarads)
    {
        (Filter filter, InputSource source, double volts) = (Unit.Filter, Unit.Source, Unit.NominalVolts);
        (double period, double lag, double droopOhms) = (Unit.Timing.PeriodSeconds, Unit.Sensors.LagSeconds, Unit.Control.DroopOhms);
        double leastHenries = Math.Min(source.InductanceHenries > 0 ? source.InductanceHenries : 1, filter.InductanceHenries);
        double stepSeconds = Math.Min(period / 20, Math.Sqrt(leastHenries * inputFarads) / 10);
        double sum = ((1 + Gains.F) * BridgeVolts) + (Gains.AOhms * Amperes);
        (double skew, double delay) = (Unit.SkewSeconds / period, Unit.DelayPeriods);

        // The clocks pass each sample on in turn, so that no stage ever tracks a value that depends on its own.
        return Text.Of($"""
            A unit on its source
            Vsource open 0 {source.Volts}
            Rlead open lead {source.ResistanceOhms}
            Llead lead rail {Math.Max(source.InductanceHenries, 1e-9)} IC={Watts / RailVolts}
            Crail rail 0 {inputFarads} IC={(1 + KickShare) * RailVolts}
            Bdrawn rail 0 I = V(duty)*I(Vcoil)
            Bbridge bridge 0 V = V(duty)*V(rail)
            Vcoil bridge coil 0
            Rcoil coil core {filter.ResistanceOhms}
            Lcoil core out {filter.InductanceHenries} IC={Amperes}
            Resr out plate {Math.Max(filter.EsrOhms, 1e-6)}
            Cout plate 0 {filter.CapacitanceFarads} IC={volts}
            Rbus out line {Bus.Ohms}
            Lbus line pack {Math.Max(Bus.Henries, 1e-10)} IC={Amperes}
            Vpack pack 0 {volts - (Bus.Ohms * Amperes)}
            {Lag("si", "I(Vcoil)", Amperes)}
            {Lag("sv", "V(out)", volts)}
            {Lag("srail", "V(rail)", RailVolts)}
            {Clock("sample", 0)}
            {Clock("later", skew)}
            {Clock("compute", double.Lerp(skew, delay, 0.25))}
            {Clock("remember", double.Lerp(skew, delay, 0.5))}
            {Clock("load", delay)}
            {Hold("i", "sample", "V(si)", Amperes)}
            {Hold("v", "later", "V(sv)", volts)}
            Be e 0 V = {volts + (droopOhms * Amperes)} - V(v) - {droopOhms}*V(i)
            {Hold("vin", "sample", "V(srail)", RailVolts)}
            Bnewsum newsum 0 V = V(oldsum) + ({Gains.CPerSecond * period})*V(e)
            Bnewu newu 0 V = V(newsum) - ({Gains.AOhms})*V(i) + ({Gains.B})*V(e) + ({Gains.H})*V(olde) - ({Gains.F})*V(oldu)
            Bswing swing 0 V = V({(InputIsACycleOld ? "oldvin" : "vin")}) - V(oldmean)
            {Hold("sum", "compute", "V(newsum)", sum)}
            {Hold("u", "compute", "V(newu)", BridgeVolts)}
            {Hold("mean", "compute", Text.Of($"V(oldmean) + {period / MeanSeconds}*V(swing)"), RailVolts)}
            Bdivisor divisor 0 V = V(oldmean) + {Share}*V(swing)
            {Hold("asked", "compute", "min(max(V(newu)/max(V(divisor), 1), 0), 1)", BridgeVolts / RailVolts)}
            {Hold("oldsum", "remember", "V(sum)", sum)}
            {Hold("oldu", "remember", "V(u)", BridgeVolts)}
            {Hold("olde", "remember", "V(e)", 0)}
            {Hold("oldvin", "remember", "V(vin)", RailVolts)}
            {Hold("oldmean", "remember", "V(mean)", RailVolts)}
            {Hold("duty", "load", "V(asked)", BridgeVolts / RailVolts)}
            .options reltol=1e-5 trtol=100 abstol=1e-7 vntol=1e-7 noinit
            .save v(rail)
            .tran {stepSeconds} {Periods * period} 0 {stepSeconds} uic
            .control
            set num_threads=1
            run
            set wr_vecnames
            set numdgt=12
            wrdata rail.txt v(rail)
            quit
            .endc
            .end

            """);

        string Lag(string node, string input, double start) =>
            Text.Of($"B{node} 0 {node} I = {input} - V({node})\nC{node} {node} 0 {Math.Max(lag, period / 1000)} IC={start}");

        // A stage holds what it saw as its clock fell. The duty acts as its clock rises, so that one is later by its width.
        string Clock(string node, double periods)
        {
            double edge = Aperture * period / 10;
            double rise = (1 + periods - (node == "load" ? 0.1 * Aperture : Aperture)) * period;
            return Text.Of($"V{node} {node} 0 PULSE(0 1 {rise} {edge} {edge} {(Aperture * period) - (2 * edge)} {period})");
        }

        string Hold(string node, string clock, string input, double start) =>
            Text.Of($"B{node} 0 {node} I = V({clock})*({input} - V({node}))\nC{node} {node} 0 {Aperture * period / 20} IC={start}");
    }
}
