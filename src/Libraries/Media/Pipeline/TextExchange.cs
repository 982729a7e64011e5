using System.Text;

namespace Ng911.Media;

/// <summary>
/// Passes text among a conference's participants. Text that nobody can take yet, as from a caller in the queue or on hold, waits
/// for the first who can.
/// </summary>
/// <param name="record">Gets all text at once, whether or not it can be delivered.</param>
internal sealed class TextExchange(List<MediaParty> parties, Action<TextAddress, string> record)
{
    // A peer can invent any number of sources. Past this many, its new ones are all taken for one.
    private const int MostSources = 64;
    private const int MostMessages = 256;

    private readonly Dictionary<(MediaParty? Typist, uint Origin, string Label), TextSource> _sources = [];
    private readonly List<Message> _undelivered = [];

    /// <param name="origin">The SSRC that the text came under, or the CSRC when the participant is itself a mixer.</param>
    public void Post(MediaParty typist, uint origin, string text)
    {
        var known = _sources.Count < MostSources || _sources.ContainsKey((typist, origin, typist.Label));
        var source = SourceOf(typist, known ? origin : 0, typist.Label);

        // The audience is fixed now, so that a whisper that had to wait stays a whisper.
        Add(new TextAddress(source, typist, typist.Audience, null), text);
    }

    public void SendTo(MediaParty reader, string text, string? from) =>
        Add(new TextAddress(from is null ? TextSource.Mixer : SourceOf(null, 0, from), null, null, reader), text);

    public void DiscardTextFor(MediaParty reader) => _undelivered.RemoveAll(message => message.Address.OnlyTo == reader);

    public void Deliver()
    {
        for (var index = 0; index < _undelivered.Count; index++)
        {
            if (TryDeliver(_undelivered[index]))
            {
                _undelivered.RemoveAt(index--);
            }
        }
    }

    private void Add(TextAddress address, string text)
    {
        record(address, text);

        // With too many turns waiting, text joins an earlier turn of its own and only the order among speakers suffers.
        var message = _undelivered.Count < MostMessages
            ? _undelivered.LastOrDefault()
            : _undelivered.FindLast(earlier => earlier.Address == address);
        if (message?.Address != address)
        {
            _undelivered.Add(message = new Message(address, new StringBuilder()));
        }

        message!.Text.Enqueue(text);
        Deliver();
    }

    private bool TryDeliver(Message message)
    {
        var (source, typist, audience, onlyTo) = message.Address;
        var delivered = false;
        foreach (var reader in parties)
        {
            if (reader.Text is { CanSend: true } channel && (typist?.Reaches(reader, audience) ?? reader == onlyTo))
            {
                channel.Add(source, message.Text.ToString());
                delivered = true;
            }
        }

        return delivered;
    }

    private TextSource SourceOf(MediaParty? typist, uint origin, string label)
    {
        if (!_sources.TryGetValue((typist, origin, label), out var source))
        {
            // RFC 9071 §3.1 has the CSRC be the typist's SSRC, but a typist must not pass for another by copying it.
            var isFree = origin != 0 && _sources.Values.All(other => other.Csrc != origin);
            source = new TextSource(isFree ? origin : RtpSession.Unguessable(), T140.Printable(label));
            _sources.Add((typist, origin, label), source);
        }

        return source;
    }

    private sealed record Message(TextAddress Address, StringBuilder Text);
}
