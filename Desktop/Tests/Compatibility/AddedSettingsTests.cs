using System.Runtime.InteropServices;
using Plugbuck.Bench;
using Plugbuck.Bench.Link;
using Plugbuck.Bench.Procedures;
using Plugbuck.Cli.Commands;
using Plugbuck.Controller;
using Plugbuck.Controller.Tests.Support;
using Plugbuck.Protocol.Configuration;
using Plugbuck.Protocol.Modbus;
using Plugbuck.Scenarios.Files;
using Plugbuck.Scenarios.Model;
using Plugbuck.Tests.Support;

namespace Plugbuck.Tests.Compatibility;

/// <summary>A settings block can grow at its end, and programs that know less of it still work with it.</summary>
[TestClass]
public class AddedSettingsTests
{
    [TestMethod]
    public void EverySetting_FitsInWhatTheFlashIsReadFor() =>
        Assert.IsLessThanOrEqualTo(SettingsFormat.MostValues, SettingValue.Defaults().Length);

    [TestMethod]
    [DynamicData(nameof(StoredSettings.All), typeof(StoredSettings))]
    public void StoredBlock_IsSealedAndBackedUpAsItsReleaseDid(StoredSettings stored)
    {
        int[] settings = SettingsFormat.Widened(stored.Block);
        SettingsRules.Seal(settings);
        int[] block = settings[..SettingsFormat.CountOf(settings)];
        CollectionAssert.AreEqual(stored.Block, block);
        Assert.DoesNotContain("Added", SettingsBackup.ToToml(block));
    }

    [TestMethod]
    public void AddedValues_HaveALengthAndAChecksumOfTheirOwn()
    {
        int[] released = SampleSettings.With()[..241];
        int[] longer = [.. released, .. MemoryMarshal.Cast<byte, int>("12345678"u8)];
        SettingsRules.Seal(longer);

        // zlib's crc32 of that text. Release 0.2 sums the extension over values 196 to 240, whatever follows.
        Assert.AreEqual((2, 2, unchecked((int)0x9AE0DAAF), released[56]), (longer[1], longer[60], longer[61], longer[56]));
        Assert.IsTrue(SettingsFormat.IsSealed(longer));
        longer[242]++;
        Assert.IsFalse(SettingsFormat.IsSealed(longer));
    }

    [TestMethod]
    public void LongerBlock_ComesBackFromItsBackup()
    {
        int[] longer = OfALaterFirmware(SampleSettings.With());
        CollectionAssert.AreEqual(longer, SettingsBackup.Read(new SourceFile("backup.toml", SettingsBackup.ToToml(longer))));
    }

    [TestMethod]
    public void BackupThatRelease02CutShort_IsRestoredWithANote()
    {
        Unit board = EmulatedBench.BenchBoard.LatchOnly();
        using EmulatedBench bench = new(board with { Control = board.Control with { InputFloorVolts = 0 } });
        int[] released = bench.Converter.ReadSettings();
        int[] cut = SettingsBackup.Read(new SourceFile("backup.toml", SettingsBackup.ToToml(OfALaterFirmware(released)[..241])));
        Assert.Contains("take their defaults", BackupCommands.Upload(bench.Converter, cut).Single());
        CollectionAssert.AreEqual(released, bench.Converter.ReadSettings());
    }

    [TestMethod]
    public void LongerBlockInFlash_IsRefusedAndDoesNotUncoverTheOlderCopy()
    {
        FakeFlash flash = new();
        SettingsStore store = new(flash);
        Assert.IsTrue(store.Save(SampleSettings.With()) && store.Save(OfALaterFirmware(SampleSettings.With())));
        Converter converter = new(new FakeBoard(), new FakeLink(), flash);
        _ = converter.Boot();
        Assert.AreEqual((ConverterState.Unconfigured, 256 + 60), (converter.State, converter.Configurator.Refusal));
    }

    [TestMethod]
    public void BlockThatFirmware02CutShort_IsStillTheNewest()
    {
        FakeFlash flash = new();
        Assert.IsTrue(new SettingsStore(flash).Save(SampleSettings.With()));
        int[] record = [0, 2, .. OfALaterFirmware(SampleSettings.With(Setting.ModbusAddress, 7))[..241]];
        record[0] = Crc32.Of(record, 1);
        flash.Slots[1] = MemoryMarshal.AsBytes(record.AsSpan()).ToArray();
        Assert.AreEqual(7, new SettingsStore(flash).Load()[Setting.ModbusAddress]);
    }

    [TestMethod]
    public void LongerBlock_AsksForNewerFirmwareAndChangesNothing()
    {
        using EmulatedBench bench = new(EmulatedBench.BenchBoard);
        int[] before = bench.Converter.ReadSettings();
        BenchException error = Assert.ThrowsExactly<BenchException>(() => bench.Converter.WriteSettings(OfALaterFirmware(before)));
        Assert.Contains("firmware is too old", error.Message);
        CollectionAssert.AreEqual(before, bench.Converter.ReadSettings());
    }

    [TestMethod]
    [DataRow(-1)]
    [DataRow(1000)]
    [DataRow(int.MaxValue)]
    public void ImpossibleLength_IsRefusedByName(int addedLength)
    {
        int[] settings = SampleSettings.With();
        settings[60] = addedLength;
        Assert.AreEqual(60, SettingsRules.FindOffender(settings));
    }

    /// <summary>As the tools of releases 0.1 and 0.2 calibrate.</summary>
    [TestMethod]
    [DataRow(196)]
    [DataRow(241)]
    public void ClientThatWritesBackOnlyWhatItKnows_KeepsTheRest(int knownValues)
    {
        using EmulatedBench bench = new(EmulatedBench.BenchBoard);
        int[] settings = SettingsFormat.Widened(bench.Converter.ReadSettings());
        settings[^1]++;
        bench.Converter.WriteSettings(settings);

        int[] known = bench.Converter.ReadPairs(0, knownValues);
        known[Setting.ReferenceMillivolts] = 11_500;
        known[0] = Crc32.Of(known[..196], 1);
        _ = bench.Converter.Modbus.Write(HoldingRegister.StagedSettings, ModbusClient.Halves(known));
        Assert.AreEqual(ModbusError.None, bench.Converter.Send(ConverterCommand.ApplySettings));
        CollectionAssert.AreEqual((int[])[.. known, .. settings[knownValues..]], bench.Converter.ReadSettings());
    }

    private static int[] OfALaterFirmware(int[] block)
    {
        int[] longer = [.. SettingsFormat.Widened(block), 0, 7];
        SettingsRules.Seal(longer);
        return longer;
    }
}
