using System.Text;

namespace Ng911.Media;

/// <summary>
/// Puts text packets in order, recovers what was lost from redundancy, and marks what cannot be (RFC 4103 §5).
/// </summary>
/// <param name="typed">Gets the SSRC or CSRC of whoever typed, and the text.</param>
internal sealed class TextReceiver(MediaClock clock, Action<uint, string> typed)
{
    private const int MostWaiting = 64;
    private const int MostOrigins = 32;

    private static readonly TimeSpan ReorderWait = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan LossWindow = TimeSpan.FromSeconds(1);

    private readonly SortedList<long, Arrival> _waiting = [];
    private readonly Dictionary<uint, Origin> _origins = [];
    private (long Index, uint Ssrc)? _last;
    private (long Count, TimeSpan At) _recentLoss;
    private long _gaps;

    /// <summary>The peer may be a mixer, whose redundancy runs for each source apart (RFC 9071 §3.16).</summary>
    public bool Multiparty { get; set; }

    public void Add(in RtpPacket packet, bool redundant, long index)
    {
        var blocks = redundant ? TextBlock.ReadRedundant(packet) : [new TextBlock(packet.Timestamp, packet.Payload.ToArray())];
        if (blocks is not null && index > (_last?.Index ?? 0))
        {
            _waiting[index] = new Arrival(packet.Ssrc, Multiparty ? packet.Csrc ?? packet.Ssrc : packet.Ssrc, blocks, clock.Now);
        }
    }

    /// <summary>Passes on all text that has nothing before it worth waiting for.</summary>
    public void Release()
    {
        while (_waiting.Count > 0)
        {
            var (index, arrival) = (_waiting.GetKeyAtIndex(0), _waiting.GetValueAtIndex(0));
            var continues = _last?.Ssrc == arrival.Ssrc;
            var missing = continues ? index - _last!.Value.Index - 1 : 0;
            var repairable = Multiparty && _origins.Count > 1 ? 0 : arrival.Generations;
            if (missing > repairable && clock.Now - arrival.At < ReorderWait && _waiting.Count <= MostWaiting)
            {
                return;
            }

            _waiting.RemoveAt(0);
            _last = (index, arrival.Ssrc);
            if (!continues || _origins.Count > MostOrigins)
            {
                _origins.Clear();
            }

            Read(arrival, missing);
        }
    }

    private void Read(Arrival arrival, long missing)
    {
        _gaps += missing > 0 ? 1 : 0;
        var isNew = !_origins.TryGetValue(arrival.Origin, out var origin);
        origin ??= _origins[arrival.Origin] = new Origin();

        var text = new StringBuilder();
        if (IsBeyondRepair(missing, arrival.Generations))
        {
            origin.Decoder.Reset();
            text.Append(T140.LossMark);
        }

        for (var age = arrival.Generations; age >= 0; age--)
        {
            // A single source's generations are told by sequence number (RFC 4103 §4.2), a mixer's by timestamp (RFC 9071
            // §3.16.3).
            var block = arrival.Blocks[^(age + 1)];
            var wasMissed = Multiparty ? origin.Gaps != _gaps && (int)(block.Timestamp - origin.Timestamp) > 0 : age <= missing;
            if (age == 0 || isNew || wasMissed)
            {
                var characters = new char[Encoding.UTF8.GetMaxCharCount(block.Text.Length + 3)];
                text.Append(characters, 0, origin.Decoder.GetChars(block.Text, characters, flush: false));
            }
        }

        (origin.Timestamp, origin.Gaps) = (arrival.Blocks[^1].Timestamp, _gaps);
        if (text.Replace($"{T140.KeepAlive}", "").Length > 0)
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

        // RFC 9071 §3.16.2: among several sources, losses need not be consecutive to take every copy of a block.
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
        // Keeps the first bytes of a character that a careless sender split between packets.
        public Decoder Decoder { get; } = Encoding.UTF8.GetDecoder();

        public uint Timestamp { get; set; }

        public long Gaps { get; set; }
    }
}
