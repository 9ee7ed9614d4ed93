namespace Plugbuck.Controller.Tests.Support;

/// <summary>Builds RTU frames, with the CRC worked out bit by bit as the specification describes it.</summary>
internal static class Frames
{
    internal static byte[] Of(params int[] bytes)
    {
        byte[] frame = new byte[bytes.Length + 2];
        int crc = 0xFFFF;
        for (int index = 0; index < bytes.Length; index++)
        {
            frame[index] = (byte)bytes[index];
            crc ^= bytes[index] & 0xFF;
            for (int bit = 0; bit < 8; bit++)
            {
                crc = (crc & 1) == 1 ? (crc >> 1) ^ 0xA001 : crc >> 1;
            }
        }

        frame[bytes.Length] = (byte)crc;
        frame[bytes.Length + 1] = (byte)(crc >> 8);
        return frame;
    }

    internal static byte[] Request(int unit, int function, int address, int value) =>
        Of(unit, function, address >> 8, address, value >> 8, value);

    internal static byte[] WriteMany(int address, params int[] words)
    {
        int[] bytes = new int[7 + (2 * words.Length)];
        bytes[0] = 1;
        bytes[1] = 16;
        bytes[2] = address >> 8;
        bytes[3] = address;
        bytes[5] = words.Length;
        bytes[6] = 2 * words.Length;
        for (int index = 0; index < words.Length; index++)
        {
            bytes[7 + (2 * index)] = words[index] >> 8;
            bytes[8 + (2 * index)] = words[index];
        }

        return Of(bytes);
    }
}
