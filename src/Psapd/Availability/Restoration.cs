using Microsoft.Extensions.Logging;
using Ng911.Media;
using Ng911.Platform.Accounts;
using Ng911.Platform.Storage;
using Ng911.Psapd.Callbacks;
using Ng911.Psapd.Distribution;
using Ng911.Psapd.Incidents;
using Ng911.Psapd.Logging;
using Ng911.Psapd.Records;
using Ng911.Psapd.Texts;
using Ng911.SipHosting;

namespace Ng911.Psapd.Availability;

/// <summary>
/// Takes up what the last run left, and keeps trying while the database cannot be read. The phones come first, since nobody can
/// answer without them. One damaged table holds up no other. Used on the loop only.
/// </summary>
internal sealed partial class Restoration(
    Roster roster,
    IncidentBook incidents,
    CallbackList callbacks,
    TextReception texts,
    CallHistory history,
    CallLog log,
    CallJournal journal,
    Phones phones,
    RegistrationStore registrations,
    StatusLog statuses,
    Diversion diversion,
    Fitness fitness,
    SupervisorAlarms alarms,
    Leadership leadership,
    WriteQueue writes,
    TimeProvider time,
    ILogger<Restoration> logger)
{
    private static readonly TimeSpan RetryInterval = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan FlushLimit = TimeSpan.FromSeconds(2);

    private int _failures;

    public async Task RunAsync(CancellationToken stop)
    {
        var startedAt = time.GetUtcNow();
        while (!await TryAsync("the phones", RestorePhonesAsync))
        {
            fitness.Assess(hasPhones: false);
            await Task.Delay(RetryInterval, time, stop);
        }

        fitness.Assess(hasPhones: true);
        List<(string Name, Func<Task> Restore)> steps =
        [
            ("the diversion", diversion.RestoreAsync),
            ("the incidents", incidents.RestoreAsync),
            ("the callback list", callbacks.RestoreAsync),
            ("the text conversations", texts.RestoreAsync),
            ("the calls that were cut off", () => CloseCutOffCallsAsync(startedAt)),
        ];

        // What the last run left on disk belongs in the database before that is read.
        await writes.FlushAsync();
        while (true)
        {
            foreach (var step in steps.ToList())
            {
                if (await TryAsync(step.Name, step.Restore))
                {
                    steps.Remove(step);
                }
            }

            alarms.Unread = steps.ConvertAll(step => step.Name);
            if (steps.Count == 0)
            {
                return;
            }

            await Task.Delay(RetryInterval, time, stop);
        }
    }

    [LoggerMessage(LogLevel.Error, "The database cannot give {What}: {Cause}")]
    private static partial void LogUnread(ILogger logger, string what, string cause);

    private async Task<bool> TryAsync(string name, Func<Task> restore)
    {
        try
        {
            await restore();
            return true;
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            // A row that cannot be understood is damage too, and must not keep the PSAP from starting.
            if (_failures++ % 30 == 0)
            {
                LogUnread(logger, name, error.Message);
            }

            return false;
        }
    }

    private async Task RestorePhonesAsync()
    {
        // The first reading fails at once if the database is unreadable. The second follows the writes that the last run left,
        // unless those cannot be stored, as on a full disk.
        await registrations.ReadAsync();
        await Task.WhenAny(writes.FlushAsync(), Task.Delay(FlushLimit));
        var rows = await registrations.ReadAsync();
        Dictionary<string, bool> away = [];
        await TryAsync("who was away", async () => away = await statuses.LoadAwayAsync());
        await diversion.RestoreAsync();
        await roster.RestoreAsync(away, () => phones.RestoreAsync(rows));
    }

    private async Task CloseCutOffCallsAsync(DateTimeOffset startedAt)
    {
        // One that began without the database may find that the open calls are another instance's.
        await leadership.Confirmed;
        var values = new { before = startedAt.ToUnixTimeMilliseconds() };
        foreach (var open in await history.SelectAsync("outcome IS NULL AND kind <> 'text' AND arrived_at < @before", values))
        {
            var call = (await history.FindAsync(open.Id))!;
            call.Outcome = CallOutcome.CutOff;
            call.EndedAt = call.Timeline.LastOrDefault()?.At ?? call.ArrivedAt;
            log.Add(call, new CallEvent(startedAt, LineKinds.Ended, null, Words.Of(CallOutcome.CutOff)));
            journal.Ended(call, CallOutcome.CutOff);

            // The row is closed last, so that a second crash now leaves the call to be found again.
            callbacks.NoteEnd(call);
            await log.AddAsync(call, Recording.RecoverAsync(log.RecordingPathOf(call)));
            log.Update(call);
        }
    }
}
