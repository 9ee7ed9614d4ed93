using System;
using System.IO;

namespace Plugbuck.Hal.Esp32;

/// <summary>One file for each slot, on the internal drive, which a deployment leaves alone.</summary>
internal sealed class Esp32SettingsFlash : ISettingsFlash
{
    public int Read(int slot, byte[] buffer)
    {
        if (!File.Exists(PathOf(slot)))
        {
            return 0;
        }

        byte[] stored = File.ReadAllBytes(PathOf(slot));
        int count = stored.Length < buffer.Length ? stored.Length : buffer.Length;
        Array.Copy(stored, buffer, count);
        return count;
    }

    public void Write(int slot, byte[] data) => File.WriteAllBytes(PathOf(slot), data);

    private static string PathOf(int slot) => slot == 0 ? @"I:\plugbuck0.bin" : @"I:\plugbuck1.bin";
}
