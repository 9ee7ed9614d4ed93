namespace Plugbuck.Hal;

/// <summary>Which pins are safe for what. The firmware and the desktop tool both refuse a board by these rules.</summary>
internal static class PinRules
{
    // These four exist on both chips and are fixed, because they are needed before any settings have been read.
    internal const int BootEnablePin = 21;
    internal const int LinkReceivePin = 4;
    internal const int LinkTransmitPin = 13;
    internal const int LinkDirectionPin = 14;

    /// <summary>True for a pin that stays quiet through reset and boot, and serves no flash, PSRAM, USB or debugger.</summary>
    internal static bool IsSafeDigital(Chip chip, int pin)
    {
        if (IsLinkPin(pin))
        {
            return false;
        }

        if (chip == Chip.Esp32)
        {
            return pin is 18 or 19 or (>= 21 and <= 23) or (>= 25 and <= 27) or 32 or 33;
        }

        return pin is 1 or 2 or (>= 5 and <= 17) or 21 or (>= 38 and <= 42) or 47 or 48;
    }

    /// <summary>The pin's ADC1 channel, or -1. ADC2 is never offered, because Wi-Fi takes it over.</summary>
    internal static int AdcChannel(Chip chip, int pin)
    {
        if (chip == Chip.Esp32S3)
        {
            return pin is >= 1 and <= 10 && !IsLinkPin(pin) ? pin - 1 : -1;
        }

        if (pin is >= 36 and <= 39)
        {
            return pin - 36;
        }

        return pin is >= 32 and <= 35 ? pin - 28 : -1;
    }

    private static bool IsLinkPin(int pin) => pin is LinkReceivePin or LinkTransmitPin or LinkDirectionPin;
}
