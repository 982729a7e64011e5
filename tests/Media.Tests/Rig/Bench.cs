using System.Net;
using Microsoft.Extensions.Time.Testing;

namespace Ng911.Media.Tests;

/// <summary>A conference that the test ticks itself, with phones on real loopback sockets.</summary>
internal sealed class Bench : IDisposable
{
    private readonly List<Phone> _phones = [];
    private readonly CodecTable _codecs;

    public Bench(int firstPort = 0, int lastPort = 0, CodecTable? codecs = null)
    {
        _codecs = codecs ?? CodecTable.Default;
        Engine = new MediaEngine(new PortPool(IPAddress.Loopback, firstPort, lastPort, Log), _codecs, Time, Log);
        Conference = Engine.CreateConference();
    }

    public FakeTimeProvider Time { get; } = new(new DateTimeOffset(2026, 3, 1, 12, 0, 0, TimeSpan.Zero));

    public ErrorLog Log { get; } = new();

    public MediaEngine Engine { get; }

    public Conference Conference { get; }

    /// <summary>Joins a phone that sends a steady tone, or nothing for 0 Hz.</summary>
    public Phone Join(string label, double hertz = 0, params PayloadFormat[] formats)
    {
        var phone = Connect(Conference.Join(label), MediaKind.Audio, formats is [] ? [Formats.Pcmu] : formats);
        phone.Saying = hertz > 0 ? Sound.Tone(hertz, TimeSpan.FromSeconds(1)) : null;
        return phone;
    }

    public Phone Connect(Participant participant, MediaKind kind, params PayloadFormat[] formats)
    {
        var phone = AddPhone(participant, participant.Open(kind)!, IPAddress.Loopback, formats);
        phone.Stream.Configure(phone.Settings);
        return phone;
    }

    /// <summary>Adds another sender to the same stream, at an address that was not signalled.</summary>
    public Phone AddSender(Phone phone, double hertz, string address = "127.0.0.1")
    {
        var other = AddPhone(phone.Participant, phone.Stream, IPAddress.Parse(address), [.. phone.Settings.Formats]);
        other.Saying = hertz > 0 ? Sound.Tone(hertz, TimeSpan.FromSeconds(1)) : null;
        return other;
    }

    /// <summary>Joins this conference to another on the same engine, as two PSAPs are joined in a transfer.</summary>
    public (Participant Near, Participant Far) Trunk(MediaKind kind, params PayloadFormat[] formats)
    {
        var (near, far) = (Conference.Join("far side"), Engine.CreateConference().Join("near side"));
        foreach (var (from, to) in new[] { (near, far), (far, near) })
        {
            var remote = new IPEndPoint(IPAddress.Loopback, to.Open(kind)!.Port);
            from.Open(kind)!.Configure(new StreamSettings(remote, formats) { MultipartyText = true });
        }

        return (near, far);
    }

    public void Run(int frames = 30)
    {
        for (var frame = 0; frame < frames; frame++)
        {
            _phones.ForEach(phone => phone.Speak());
            Time.Advance(MediaClock.Period);
            Engine.Tick();
            _phones.ForEach(phone => phone.Collect());
        }
    }

    public async Task<IReadOnlyList<RecordedFile>> FinishAsync(Recording recording)
    {
        Conference.Dispose();
        return await recording.Finished.WaitAsync(Eventually.Limit);
    }

    public void Dispose()
    {
        Engine.Dispose();
        _phones.ForEach(phone => phone.Dispose());
        Assert.Equal(0, Engine.PortsInUse);
        Assert.Empty(Log.Errors);
    }

    private Phone AddPhone(Participant participant, RtpStream stream, IPAddress address, PayloadFormat[] formats)
    {
        _phones.Add(new Phone(participant, stream, address, formats, _codecs));
        return _phones[^1];
    }
}
