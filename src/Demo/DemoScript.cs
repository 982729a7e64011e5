using Ng911.Caller;
using Ng911.Location;
using Ng911.Platform;

namespace Ng911.Demo;

/// <summary>
/// Places the demo's calls, prints the way that each takes, and checks where it arrives and that both sides are heard.
/// </summary>
internal sealed class DemoScript(DemoNetwork network) : IDisposable
{
    private static readonly TimeSpan CallTimeout = TimeSpan.FromSeconds(20);

    private readonly HopRecorder _hops = new();

    private static IEnumerable<Scene> Scenes =>
    [
        .. DemoPlaces.Psaps.Select(psap => new Scene(
            $"A phone in {psap.Town} sends its own location",
            new CallPlan { Place = new Place { Shape = new CircleShape(psap.Downtown, 20), Method = "GPS" } },
            psap,
            psap.Downtown)),
        new(
            "A landline dials 911, and the gateway looks it up",
            new() { From = "2065550142", Dial = "911" },
            DemoPlaces.King,
            new(47.6040, -122.3300)),
        new(
            "An unlisted phone dials 112, and takes the default route",
            new() { From = "+12025550199", Dial = "112" },
            DemoPlaces.Monroe,
            null),
    ];

    /// <returns>How many calls went wrong.</returns>
    public async Task<int> PlayAsync(CancellationToken stop)
    {
        var (passed, failed) = (0, 0);
        foreach (var (index, scene) in Scenes.Index().TakeWhile(_ => !stop.IsCancellationRequested))
        {
            Console.WriteLine($"\n{scene.Title}");
            var plan = scene.Plan with
            {
                Proxy = network.SipOf(DemoNetwork.Gateway),
                Duration = CallTimeout,
                Hertz = 400 + (index * 40),
            };
            var fault = await PlayAsync(scene, plan, stop);
            Console.WriteLine(fault is null
                ? $"  ok: {scene.Psap.Name} answered, and both sides heard each other"
                : $"  FAILED: {fault}");
            if (fault is null)
            {
                passed++;
            }
            else
            {
                failed++;
            }
        }

        Console.WriteLine($"\n{passed} passed, {failed} failed");
        return failed;
    }

    public void PrintLaterCalls()
    {
        _hops.Dispose();
        network.Answered += (psap, call) =>
            Console.WriteLine(
                Printable.Of($"A robot at {psap.Name} answers {call.From}: {call.Place?.ToString() ?? "no location"}"));
    }

    public void Dispose() => _hops.Dispose();

    private async Task<string?> PlayAsync(Scene scene, CallPlan plan, CancellationToken stop)
    {
        (DemoPsap Psap, AnsweredCall Call)? answered = null;
        var (sentAt, callerHeard) = (DateTime.MaxValue, false);
        void Note(DemoPsap psap, AnsweredCall call) => answered = (psap, call);
        network.Answered += Note;
        _hops.Take();

        using var hangUp = CancellationTokenSource.CreateLinkedTokenSource(stop);
        hangUp.CancelAfter(CallTimeout);
        var call = new EmergencyCall(
            plan,
            TimeProvider.System,
            _ => sentAt = sentAt == DateTime.MaxValue ? DateTime.UtcNow : sentAt);
        call.Heard += () => callerHeard = true;
        var placing = call.PlaceAsync(hangUp.Token);
        while (!placing.IsCompleted && !(callerHeard && answered?.Call.HeardHertz is not null))
        {
            await Task.WhenAny(placing, Task.Delay(10, CancellationToken.None));
        }

        await hangUp.CancelAsync();
        var report = await placing;
        network.Answered -= Note;
        var hops = _hops.Take();
        foreach (var hop in hops)
        {
            Console.WriteLine($"  {(hop.DoneAt - sentAt).TotalMilliseconds,7:0.0} ms  {hop.Service,-16} {hop.Text}");
        }

        return answered switch
        {
            _ when !report.WasAnswered => $"the caller got {report.Status} {report.Reason}",
            null => "no call-taker's phone rang",
            var (psap, _) when psap != scene.Psap => $"{psap.Name} answered instead of {scene.Psap.Name}",
            var (_, taken) when taken.Place?.Shape?.Center != scene.Position =>
                $"the call-taker was given {taken.Place?.ToString() ?? "no location"}",
            var (_, taken) when taken.HeardHertz != plan.Hertz => "the call-taker did not hear the caller's tone",
            _ when !report.HeardAudio => "the caller heard nothing",
            _ when hops.DistinctBy(hop => hop.Trace).Count() != 1 => "the call's spans do not form one trace",
            _ => null,
        };
    }

    /// <param name="Position">What the call-taker should be given.</param>
    private sealed record Scene(string Title, CallPlan Plan, DemoPsap Psap, Position? Position);
}
