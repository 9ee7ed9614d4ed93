namespace Plugbuck.Controller.Configuration;

/// <summary>The CRC-32 of Ethernet and zip, which the chip's core library lacks.</summary>
internal static class Crc32
{
    private const int ReversedPolynomial = unchecked((int)0xEDB88320);

    /// <summary>The checksum of the values from <paramref name="first"/> on, each taken low byte first.</summary>
    internal static int Of(int[] values, int first)
    {
        int crc = -1;
        for (int index = first; index < values.Length; index++)
        {
            crc ^= values[index];
            for (int bit = 0; bit < 32; bit++)
            {
                crc = ((crc >> 1) & int.MaxValue) ^ (ReversedPolynomial & -(crc & 1));
            }
        }

        return ~crc;
    }
}
