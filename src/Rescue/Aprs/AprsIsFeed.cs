using System.Net;
using System.Text;
using System.Text.RegularExpressions;
using Microsoft.Extensions.Logging;

namespace Ng911.Rescue.Aprs;

/// <summary>A receive-only client of an APRS-IS server (aprs-is.net, "Connecting to APRS-IS").</summary>
/// <param name="filter">Such as <c>r/66.3/14.1/50</c> or <c>b/LA1ABC*</c>. Port 14580 sends no positions without one.</param>
internal sealed partial class AprsIsFeed(EndPoint server, string callsign, string filter, TimeProvider time, ILogger logger)
    : AprsFeed(server, (byte)'\n', MaxLineBytes, Idle, time, logger)
{
    /// <summary>Servers send a comment line about every 20 seconds.</summary>
    public static readonly TimeSpan Idle = TimeSpan.FromMinutes(2);

    private const int MaxLineBytes = 512;
    private const int MaxFilterLength = 450;

    protected override byte[] Greeting { get; } = FaultOf(callsign, filter) is { } fault
        ? throw new ArgumentException(fault)
        : Encoding.ASCII.GetBytes($"user {callsign} pass -1 vers Ng911 {Version}{(filter is "" ? "" : " filter ")}{filter}\r\n");

    private static string Version => typeof(AprsIsFeed).Assembly.GetName().Version!.ToString(3);

    /// <summary>Why these settings make no login line, or null if they make one.</summary>
    public static string? FaultOf(string callsign, string filter)
    {
        if (!Callsign().IsMatch(callsign))
        {
            return "The callsign must be 3 to 9 letters and digits, including any suffix such as -10";
        }

        return filter.Length > MaxFilterLength || filter.AsSpan().ContainsAnyExceptInRange(' ', '~')
            ? $"The filter must be one line of at most {MaxFilterLength} ASCII characters"
            : null;
    }

    protected override PacketResult Read(byte[] frame) =>
        frame is [(byte)'#' or (byte)'\r', ..] ? default : AprsPacket.Parse(Encoding.Latin1.GetString(frame));

    [GeneratedRegex(@"^(?=.{3,9}\z)[A-Za-z0-9]+(-[A-Za-z0-9]{1,2})?\z")]
    private static partial Regex Callsign();
}
