namespace Plugbuck.Hal;

/// <summary>Two independent slots of flash, 0 and 1. Access stalls the chip, so it happens only with the output off.</summary>
public interface ISettingsFlash
{
    /// <summary>Reads the start of a slot.</summary>
    /// <returns>The number of bytes read; 0 if the slot is empty.</returns>
    int Read(int slot, byte[] buffer);

    /// <summary>Replaces a slot. A power cut may leave that slot in any state, but not the other.</summary>
    void Write(int slot, byte[] data);
}
