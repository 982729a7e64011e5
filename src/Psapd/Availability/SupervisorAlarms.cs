using Ng911.Platform.Hosting;
using Ng911.Platform.Storage;
using Ng911.Psapd.Callbacks;
using Ng911.Psapd.Legs;
using Ng911.Sip;

namespace Ng911.Psapd.Availability;

/// <param name="Kind">database, writes, disk, recording or callbacks.</param>
/// <param name="Text">What is wrong and what follows from it, in whole sentences.</param>
internal sealed record AlarmView(string Kind, string Text, DateTimeOffset Since);

/// <summary>What is wrong with the PSAP itself, for the banner on every console. Used on the loop only.</summary>
internal sealed class SupervisorAlarms(
    Fitness fitness,
    WriteQueue writes,
    VoiceCalls calls,
    CallbackList callbacks,
    EventLoop loop,
    ServiceContext context,
    PsapOptions options)
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    // How long the banner shows a momentary fault, such as a lost write.
    private static readonly TimeSpan ShownFor = TimeSpan.FromHours(1);

    private (long Count, DateTimeOffset At) _unstored;

    public event Action? Changed;

    public IReadOnlyList<AlarmView> All { get; private set; } = [];

    /// <summary>What the last run left and cannot be read yet, such as "the callback list".</summary>
    public IReadOnlyList<string> Unread { get; set; } = [];

    public async Task WatchAsync(CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            // A network disk may take long to answer, so it is not asked on the loop.
            var disk = await Task.Run(DiskFault, CancellationToken.None);
            Update(
            [
                ("database", DatabaseFault()), ("writes", WritesFault()), ("disk", disk),
                ("recording", RecordingFault()), ("callbacks", CallbacksFault()),
            ]);
            await loop.DelayAsync(Interval);
        }
    }

    private void Update(IEnumerable<(string Kind, string? Text)> faults)
    {
        List<AlarmView> now =
        [
            .. from fault in faults
               where fault.Text is not null
               let since = All.FirstOrDefault(old => old.Kind == fault.Kind)?.Since ?? loop.Time.GetUtcNow()
               select new AlarmView(fault.Kind, fault.Text!, since),
        ];
        if (!now.SequenceEqual(All))
        {
            All = now;
            Changed?.Invoke();
        }
    }

    private string? DatabaseFault()
    {
        if (fitness.Fault is { } fault)
        {
            return $"Calls are being passed on: {fault}.";
        }

        if (writes.Fault is { } cause)
        {
            var waiting = writes.IsInMemoryOnly ? "in memory only, and a restart would lose it" : "on disk";
            return $"The database cannot be written ({cause.Split('\n')[0].TrimEnd('.')}). "
                + $"Calls go on. Their log waits {waiting}.";
        }

        return Unread.Count > 0 ? $"The database cannot give {string.Join(" or ", Unread)} from before the last start." : null;
    }

    private string? WritesFault()
    {
        var (refused, lost) = (writes.RefusedCount, writes.LostCount);
        if (refused + lost > _unstored.Count)
        {
            _unstored = (refused + lost, loop.Time.GetUtcNow());
        }

        return _unstored.Count > 0 && loop.Time.GetUtcNow() - _unstored.At < ShownFor
            ? $"The log is incomplete. Entries that the database refused, and that are set aside: {refused}. "
                + $"Entries lost: {lost}."
            : null;
    }

    private string? DiskFault() =>
        DiskSpace.Of(context.Shared.DataDirectory) is { IsLow: true } data
            ? $"The PSAP's disk has {data.FreeMegabytes} MB free. When it is full, calls go on but their records cannot be kept."
        : DiskSpace.Of(options.Recordings) is { IsLow: true } recordings
            ? $"The disk for recordings has {recordings.FreeMegabytes} MB free. When it is full, calls go on unrecorded."
        : null;

    private string? RecordingFault() =>
        calls.All.Select(call => call.Recording?.CurrentFault).FirstOrDefault(fault => fault is not null) is { } fault
            ? $"Calls are not being recorded: {fault.TrimEnd('.')}."
            : null;

    private string? CallbacksFault() => callbacks.Count > CallbackList.MostShown
        ? $"{callbacks.Count} callers wait for a callback. The list shows the {CallbackList.MostShown} who have waited longest."
        : null;
}
