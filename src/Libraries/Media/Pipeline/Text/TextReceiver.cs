using System.Text;

namespace Ng911.Media;

/// <summary>
/// Puts text packets in order, recovers what was lost from redundancy, and marks what cannot be (RFC 4103 §5).
/// </summary>
/// <param name="typed">Gets the SSRC or CSRC of whoever typed, and the text.</param>
internal sealed class TextReceiver(MediaClock clock, Action<uint, string> typed)
{
    private const int MaxWaiting = 64;
    private const int MaxOrigins = 32;

    private static readonly TimeSpan ReorderWait = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan LossWindow = TimeSpan.FromSeconds(1);

    private readonly SortedList<long, Arrival> _waiting = [];
    private readonly Dictionary<uint, Origin> _origins = [];
    private (long Index, uint Ssrc)? _last;
    private (long Count, TimeSpan At) _recentLoss;
    private long _gaps;

    /// <summary>The peer may be a mixer, which keeps separate redundancy for each source (RFC 9071 §3.16).</summary>
    public bool Multiparty { get; set; }

    public void Add(in RtpPacket packet, bool redundant, long index)
    {
        var blocks = redundant ? TextBlock.ReadRedundant(packet) : [new TextBlock(packet.Timestamp, packet.Payload.ToArray())];
        if (blocks is not null && index > (_last?.Index ?? 0))
        {
            _waiting[index] = new Arrival(packet.Ssrc, Multiparty ? packet.Csrc ?? packet.Ssrc : packet.Ssrc, blocks, clock.Now);
        }
    }

    /// <summary>
    /// Passes on the text that is in order. Text after a missing packet waits briefly, unless redundancy covers it.
    /// </summary>
    public void Flush()
    {
        while (_waiting.Count > 0)
        {
            var index = _waiting.GetKeyAtIndex(0);
            var arrival = _waiting.GetValueAtIndex(0);
            var continues = _last?.Ssrc == arrival.Ssrc;
            var missing = continues ? index - _last!.Value.Index - 1 : 0;
            var repairable = Multiparty && _origins.Count > 1 ? 0 : arrival.Generations;
            if (missing > repairable && clock.Now - arrival.At < ReorderWait && _waiting.Count <= MaxWaiting)
            {
                return;
            }

            _waiting.RemoveAt(0);
            _last = (index, arrival.Ssrc);
            if (!continues || _origins.Count > MaxOrigins)
            {
                _origins.Clear();
            }

            Read(arrival, missing);
        }
    }

    private void Read(Arrival arrival, long missing)
    {
        if (missing > 0)
        {
            _gaps++;
        }

        var isNew = false;
        if (!_origins.TryGetValue(arrival.Origin, out var origin))
        {
            isNew = true;
            origin = new Origin();
            _origins.Add(arrival.Origin, origin);
        }

        var text = new StringBuilder();
        if (IsBeyondRepair(missing, arrival.Generations))
        {
            origin.Decoder.Reset();
            text.Append(T140Text.LossMark);
        }

        for (var age = arrival.Generations; age >= 0; age--)
        {
            // Missed blocks are found by sequence number for a single source (RFC 4103 §4.2), and by timestamp for a mixer
            // (RFC 9071 §3.16.3).
            var block = arrival.Blocks[^(age + 1)];
            var wasMissed = Multiparty ? origin.Gaps != _gaps && (int)(block.Timestamp - origin.Timestamp) > 0 : age <= missing;
            if (age == 0 || isNew || wasMissed)
            {
                var characters = new char[Encoding.UTF8.GetMaxCharCount(block.Text.Length + 3)];
                text.Append(characters, 0, origin.Decoder.GetChars(block.Text, characters, flush: false));
            }
        }

        origin.Timestamp = arrival.Blocks[^1].Timestamp;
        origin.Gaps = _gaps;
        if (text.Replace($"{T140Text.KeepAlive}", "").Length > 0)
        {
            typed(arrival.Origin, text.ToString());
        }
    }

    private bool IsBeyondRepair(long missing, int generations)
    {
        if (missing == 0 || _origins.Count == 1)
        {
            return missing > generations;
        }

        // RFC 9071 §3.16.2: with several sources, even losses that are not consecutive can remove every copy of a block.
        var count = missing + (clock.Now - _recentLoss.At <= LossWindow ? _recentLoss.Count : 0);
        _recentLoss = (count > generations ? 0 : count, clock.Now);
        return count > generations;
    }

    private sealed record Arrival(uint Ssrc, uint Origin, TextBlock[] Blocks, TimeSpan At)
    {
        public int Generations => Blocks.Length - 1;
    }

    private sealed class Origin
    {
        // Keeps the first bytes of a character that the sender split between packets.
        public Decoder Decoder { get; } = Encoding.UTF8.GetDecoder();

        public uint Timestamp { get; set; }

        public long Gaps { get; set; }
    }
}
