namespace Plugbuck.Hal;

/// <summary>The chips whose pins the firmware knows.</summary>
public enum Chip
{
    /// <summary>The original ESP32.</summary>
    Esp32 = 0,

    /// <summary>The ESP32-S3.</summary>
    Esp32S3 = 1,
}
