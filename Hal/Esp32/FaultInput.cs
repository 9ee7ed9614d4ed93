using System.Device.Adc;
using System.Device.Gpio;

namespace Plugbuck.Hal.Esp32;

/// <summary>
/// The active-low fault input. Every read of a GPIO allocates, so polling one would bring the collector, whose pause trips
/// the converter. An ADC1 pin is polled through the ADC instead. Any other pin is read only after an edge, which the
/// runtime reports up to 20 ms late.
/// </summary>
internal sealed class FaultInput
{
    /// <summary>Null on an ADC1 pin.</summary>
    internal readonly GpioPin Pin;

    private const int LowestHighCode = 2048;

    private readonly AdcChannel _channel;
    private bool _low;

    internal FaultInput(GpioController gpio, AdcController adc, Wiring wiring)
    {
        int channel = PinRules.AdcChannel(wiring.Chip, wiring.FaultPin);
        if (channel >= 0)
        {
            // The ADC turns the chip's own pulls off; the board's pull-down makes a broken wire a fault.
            _channel = adc.OpenChannel(channel);
            return;
        }

        Pin = gpio.OpenPin(wiring.FaultPin, PinMode.InputPullDown);
        Pin.ValueChanged += (_, _) => ReadPin();
        ReadPin();
    }

    internal bool IsActive() => _channel == null ? _low : _channel.ReadValue() < LowestHighCode;

    private void ReadPin() => _low = Pin.Read() == PinValue.Low;
}
