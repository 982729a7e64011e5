using System.Net;
using Microsoft.Extensions.Logging;

namespace Ng911.Rescue.Aprs;

/// <summary>A client of a TNC's KISS port, such as Dire Wolf's (Chepponis and Karn, "The KISS TNC").</summary>
internal sealed class KissFeed(EndPoint server, TimeProvider time, ILogger logger)
    : AprsFeed(server, FrameEnd, MaxFrameBytes, Timeout.InfiniteTimeSpan, time, logger)
{
    // AX.25's longest frame is 328 bytes, and escapes can double it.
    private const int MaxFrameBytes = 1024;
    private const byte FrameEnd = 0xC0;
    private const byte Escape = 0xDB;
    private const byte EscapedFrameEnd = 0xDC;
    private const byte EscapedEscape = 0xDD;

    protected override PacketResult Read(byte[] frame)
    {
        var length = 0;
        for (var at = 0; at < frame.Length; at++)
        {
            var value = frame[at];
            if (value == Escape)
            {
                if (++at == frame.Length || frame[at] is not (EscapedFrameEnd or EscapedEscape))
                {
                    return new(null, "An escape is followed by the wrong byte");
                }

                value = frame[at] == EscapedFrameEnd ? FrameEnd : Escape;
            }

            frame[length++] = value;
        }

        // The first byte holds the radio's number and then the command, where 0 is data. Every radio is taken.
        return (frame[0] & 0x0F) == 0 ? Ax25Frame.Read(frame.AsSpan(1, length - 1)) : default;
    }
}
