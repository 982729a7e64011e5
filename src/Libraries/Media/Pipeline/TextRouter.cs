using System.Text;

namespace Ng911.Media;

/// <summary>
/// Passes text among a conference's participants. Text that nobody can receive yet, such as a queued or held caller's, waits
/// for the first participant who can.
/// </summary>
/// <param name="record">Gets all text at once, whether or not it can be delivered.</param>
internal sealed class TextRouter(List<MediaParty> parties, Action<TextAddress, string> record)
{
    // A peer can invent any number of sources. Beyond this many, all its new sources are treated as one.
    private const int MaxSources = 64;
    private const int MaxMessages = 256;

    private readonly Dictionary<(MediaParty? Typist, uint Origin, string Label), TextSource> _sources = [];
    private readonly List<Message> _undelivered = [];

    /// <param name="origin">The SSRC that the text came under, or the CSRC when the participant is itself a mixer.</param>
    public void Post(MediaParty typist, uint origin, string text)
    {
        var known = _sources.Count < MaxSources || _sources.ContainsKey((typist, origin, typist.Label));
        var source = SourceOf(typist, known ? origin : 0, typist.Label);

        // The audience is captured now, so that a whisper stays private even if it is delivered later.
        Add(new TextAddress(source, typist, typist.Audience, null), text);
    }

    public void SendTo(MediaParty reader, string text, string? from) =>
        Add(new TextAddress(from is null ? TextSource.Mixer : SourceOf(null, 0, from), null, null, reader), text);

    public void DiscardTextFor(MediaParty reader) => _undelivered.RemoveAll(message => message.Address.OnlyTo == reader);

    public void Deliver()
    {
        var index = 0;
        while (index < _undelivered.Count)
        {
            if (TryDeliver(_undelivered[index]))
            {
                _undelivered.RemoveAt(index);
            }
            else
            {
                index++;
            }
        }
    }

    private void Add(TextAddress address, string text)
    {
        record(address, text);

        // When the list is full, text is appended to its sender's last message. That changes only the order among senders.
        var message = _undelivered.Count < MaxMessages
            ? _undelivered.LastOrDefault()
            : _undelivered.FindLast(earlier => earlier.Address == address);
        if (message?.Address != address)
        {
            message = new Message(address, new StringBuilder());
            _undelivered.Add(message);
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
            var mayRead = typist is null ? reader == onlyTo : typist.Reaches(reader, audience);
            if (mayRead && reader.Text is { CanSend: true } channel)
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
            // RFC 9071 §3.1 uses the typist's SSRC as the CSRC. One that is taken is replaced, to prevent impersonation.
            var isFree = origin != 0 && _sources.Values.All(other => other.Csrc != origin);
            source = new TextSource(isFree ? origin : RtpSession.RandomUInt32(), T140Text.Printable(label));
            _sources.Add((typist, origin, label), source);
        }

        return source;
    }

    private sealed record Message(TextAddress Address, StringBuilder Text);
}
