using Plugbuck.Bench.Sharing;
using Plugbuck.Scenarios;
using Plugbuck.Scenarios.Model;

namespace Plugbuck.Bench.Station;

/// <summary>Coordinates whichever units the watch has found, until it is cancelled or they cannot share.</summary>
internal static class SharingJob
{
    private const double SessionSeconds = 1;

    internal static void Run(Job job, Lane lane, BusWatch watch, SharingOptions options)
    {
        SortedSet<string> warnings = new(StringComparer.Ordinal);
        SharingSession? session = null;
        while (true)
        {
            try
            {
                WatchedUnit[] units = watch.Units;
                lane.PatienceSeconds = 2 * units.Where(unit => unit.Reading is not null).Max(unit => unit.PatienceSeconds);
                if (session?.Members.Count != units.Length)
                {
                    // Weights are for the scenario's own units.
                    SharingOptions fitting = options.Weights?.Count == units.Length ? options : options with { Weights = null };
                    session = new(lane, [.. units.Select(unit => unit.Address)], fitting, warning => warnings.Add(warning));
                }

                IReadOnlyList<SharingMember> members = session.Members;
                session.Run(SessionSeconds, _ => job.Message = string.Join(". ", warnings.Prepend(TrimsOf(members))));
                lane.Wait(options.PeriodSeconds);
            }
            catch (BenchException error) when (error.Unreachable)
            {
                (session, job.Message) = (null, "waiting for the units to answer");
                lane.Wait(SessionSeconds);
            }
        }
    }

    private static string TrimsOf(IReadOnlyList<SharingMember> members) => "trims: " + string.Join(
        ", ",
        members.Select(member => member.Unit is { Reading: { } reading } unit
            ? Text.Of($"{unit.TrimVolts:+0.000;-0.000;0.000} V at {member.Address}") + (unit.IsTrimAtBound ? " (its bound)" : "")
                + (reading.IsSourceLimited ? " (held by its source)" : "")
            : Text.Of($"unit {member.Address} is {member.State}")));
}
