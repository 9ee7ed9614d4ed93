extern alias rig;

using System.Globalization;
using Mono.Cecil;
using Plugbuck.Controller;
using rig::Plugbuck.Esp32Rig;

namespace Plugbuck.Interpreter;

/// <summary>What only the real interpreter can show. Each check needs positive evidence in the interpreter's output.</summary>
internal sealed class Checks(Toolchain tools)
{
    private const int PeriodBudgetIterations = 247;
    private const string Projects = "ChipChecks/OnCoreLibrary";

    private bool _passed = true;

    internal bool RunAll()
    {
        CheckFirmware();
        CheckTests();
        RecordedRun run = new();
        ILookup<string, (string Name, string Value)> results = RunBenchmark(run);
        Report(results["end"].Any(), "The benchmark runs to its end");
        CheckReplay(run, [.. results["replay"].SelectMany(line => line.Value.Split(' ')).Select(Number)]);
        CheckAllocation(results["allocation"].ToDictionary(line => line.Name, line => Number(line.Value)));
        PrintCosts(results["cost"]);
        Console.WriteLine($"{(_passed ? "All checks passed" : "FAILED")}. The logs are in {tools.Folder}.");
        return _passed;
    }

    private static int Number(string text) => int.Parse(text, CultureInfo.InvariantCulture);

    private static void PrintCosts(IEnumerable<(string Name, string Value)> costs)
    {
        Console.WriteLine("\nCosts, in iterations of an empty loop. Times vary from run to run, so they decide no check.");
        Dictionary<string, double> iterations = costs.ToDictionary(cost => cost.Name, cost => Number(cost.Value) / 100.0);
        foreach ((string name, double cost) in iterations)
        {
            Console.WriteLine($"{cost,8:0.0}  {name}");
        }

        double period = Largest("Step ") + Largest(" slice, ");
        Console.WriteLine(
            $"{period,8:0.0}  the longest period: {(period <= PeriodBudgetIterations ? "within" : "OVER")} {PeriodBudgetIterations}");

        double Largest(string part) => iterations.Where(cost => cost.Key.Contains(part, StringComparison.Ordinal)).Max(cost => cost.Value);
    }

    private void Report(bool passed, string what)
    {
        Console.WriteLine($"{(passed ? "pass" : "FAIL")}  {what}");
        _passed &= passed;
    }

    private void CheckFirmware()
    {
        string interop = Path.Combine(tools.Build("Firmware/Interop", []), "Plugbuck.Native.dll");
        _ = tools.Convert(interop, [tools.Library("mscorlib")]);
        CheckStubs(interop);
        string[] libraries = [.. tools.LibrariesOf("Firmware/Firmware.nfproj"), interop];
        string firmware = Path.Combine(tools.Build($"{Projects}/Firmware", libraries), "Plugbuck.Firmware.dll");
        _ = tools.Convert(firmware, libraries);
        string imagePath = Path.Combine(tools.Folder, "Plugbuck.Firmware.bin");
        byte[][] parts = [.. libraries.Append(firmware).Select(assembly => File.ReadAllBytes(Toolchain.PeOf(assembly)))];
        byte[] image = [.. parts.SelectMany(part => part.Concat(new byte[-part.Length & 3]))];
        File.WriteAllBytes(imagePath, image);

        // The interpreter is ready only once every reference has resolved. Main then stops at its first driver call.
        bool resolved = tools.Interpret("firmware", [.. libraries, firmware]).Contains("Ready.");
        Report(resolved, $"The firmware links against the real libraries: {parts[^1].Length:N0} bytes, {image.Length:N0} with them");
    }

    /// <summary>An image refuses an interop assembly whose checksum is not that of its stubs.</summary>
    private void CheckStubs(string interop)
    {
        const int ChecksumOffset = 20;
        string checksum = $"0x{BitConverter.ToUInt32(File.ReadAllBytes(Toolchain.PeOf(interop)), ChecksumOffset):X8}";
        string stubs = File.ReadAllText(tools.PathOf("Native/Interop/Plugbuck_Native.cpp"));

        // The checksum misses a method that the compiler adds, which would shift the table.
        using ModuleDefinition module = ModuleDefinition.ReadModule(interop);
        string table = string.Join(", ", module.Types.SelectMany(type => type.Methods).Select(method => method.Name));
        Report(stubs.Contains($"{{{table}}}", StringComparison.Ordinal), $"The interop stubs' table is the assembly's: {table}");
        Report(stubs.Contains(checksum, StringComparison.Ordinal), $"The interop stubs carry the processor's checksum, {checksum}");
    }

    private void CheckTests()
    {
        string[] libraries = tools.LibrariesOf("ChipChecks/InTestExplorer/Controller.Tests.Nano.nfproj");
        string tests = tools.Convert(Path.Combine(tools.Build($"{Projects}/ControllerTests", libraries), "NFUnitTest.dll"), libraries);
        using ModuleDefinition module = ModuleDefinition.ReadModule(tests);
        string[] names =
        [
            .. module.Types.SelectMany(type => type.Methods)
                .Where(method => method.CustomAttributes.Any(attribute => attribute.AttributeType.Name == "TestMethodAttribute"))
                .Select(method => $"{method.DeclaringType.FullName}.{method.Name}"),
        ];
        string[] log = tools.Interpret("tests", [.. libraries, tests]);
        string[] failed = [.. names.Where(name => !log.Any(line => line.StartsWith($"Test passed,{name}.", StringComparison.Ordinal)))];
        Report(names.Length > 0 && failed.Length == 0, $"Controller.Tests: {names.Length - failed.Length} of {names.Length} pass");
        Array.ForEach(failed, name => Console.WriteLine($"      {name}"));
    }

    private ILookup<string, (string Name, string Value)> RunBenchmark(RecordedRun run)
    {
        IEnumerable<int> bytes = run.Codes.Chunk(2).Where(pair => pair.Length == 2)
            .SelectMany(pair => new[] { pair[0] >> 4, ((pair[0] & 15) << 4) | (pair[1] >> 8), pair[1] & 255 });
        string source = Path.Combine(tools.Folder, "Recording.cs");
        File.WriteAllText(source, $$"""
            namespace Plugbuck.Benchmark;
            internal sealed partial class Replay
            {
                static partial void Load(ref ulong startMicroseconds, ref int[] settings, ref byte[] codes)
                {
                    startMicroseconds = {{RecordedRun.StartMicroseconds}};
                    settings = new int[] { {{string.Join(',', run.Settings)}} };
                    codes = new byte[] { {{string.Join(',', bytes)}} };
                }
            }
            """);
        string core = tools.Library("mscorlib");
        string folder = tools.Build($"{Projects}/Benchmark", [], $"RecordingSource={source}");
        string doubles = tools.Convert(Path.Combine(folder, "Plugbuck.Doubles.dll"), [core]);
        string benchmark = tools.Convert(Path.Combine(folder, "Plugbuck.Benchmark.dll"), [core, doubles]);
        return tools.Interpret("benchmark", [core, doubles, benchmark])
            .Select(line => line.Split('|')).Where(parts => parts.Length == 3).ToLookup(parts => parts[0], parts => (parts[1], parts[2]));
    }

    private void CheckReplay(RecordedRun run, int[] outputs)
    {
        int expected = run.Outputs.Count / 2 * 2;
        int same = run.Outputs.Zip(outputs).TakeWhile(pair => pair.First == pair.Second).Count();
        Report(
            same == expected && run.SwitchingCycles >= 10_000 && run.Fault != FaultCause.None,
            $"Replay of {run.SwitchingCycles:N0} switching cycles (start to {run.StartedVolts:0.0} V, limit at {run.LimitedAmperes:0.0} A, "
            + $"trip on {run.Fault}): outputs equal the desktop's at {same:N0} of {expected:N0} conversions");
    }

    private void CheckAllocation(Dictionary<string, int> counts)
    {
        (int periods, int requests) = (counts.GetValueOrDefault("periods"), counts.GetValueOrDefault("requests"));
        (int objects, int control) = (counts.GetValueOrDefault("objects"), counts.GetValueOrDefault("control"));
        Report(
            periods >= 1_000_000 && requests > 0 && objects == 0 && control == 1,
            $"{periods:N0} periods with {requests:N0} Modbus requests allocate {objects:N0} objects; a control with 1 counts {control:N0}");
        (periods, objects) = (counts.GetValueOrDefault("cloudy periods"), counts.GetValueOrDefault("cloudy objects"));
        Report(periods > 0 && objects == 0, $"{periods:N0} periods of tracking, pausing and release allocate {objects:N0} objects");
    }
}
