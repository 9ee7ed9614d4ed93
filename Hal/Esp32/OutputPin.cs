using System.Device.Gpio;

namespace Plugbuck.Hal.Esp32;

/// <summary>An output that starts low. It is set by toggling, because <c>GpioPin.Write</c> allocates and is many times slower.</summary>
internal sealed class OutputPin
{
    /// <summary>Held for good: a finalised pin turns into an input.</summary>
    internal readonly GpioPin Pin;

    private bool _high;

    // Opening an output drives it low.
    internal OutputPin(GpioController gpio, int number) => Pin = gpio.OpenPin(number, PinMode.Output);

    internal void Set(bool high)
    {
        if (high != _high)
        {
            Pin.Toggle();
            _high = high;
        }
    }
}
