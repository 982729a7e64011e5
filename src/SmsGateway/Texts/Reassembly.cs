using System.Text;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Ng911.Platform.Hosting;
using Ng911.Platform.Storage;
using Ng911.Sip;
using Ng911.SmsGateway.Sms;

namespace Ng911.SmsGateway.Texts;

/// <summary>Keeps the parts of a concatenated message on disk until it is whole, or has waited long enough.</summary>
internal sealed partial class Reassembly(
    TextDatabase database, Intake intake, TextOptions options, TimeProvider time, ILogger<Reassembly> logger,
    Watchdog? watchdog = null)
    : BackgroundService
{
    private const string SameMessage =
        "address = @Address AND network = @Network AND dialled = @Dialled AND reference = @Reference AND total = @Total";

    private static readonly TimeSpan SweepInterval = TimeSpan.FromSeconds(1);

    // Lock order: this lock is taken before the database's writer lock, never after it.
    private readonly WriterLock _gate = new("the joining of long texts", watchdog);

    /// <summary>Once this has returned, the message or the part is on disk.</summary>
    public Task AddAsync(Texter texter, UserData data) => data.Part is { } part
        ? ExclusivelyAsync(() => AddAsync(new Segment
        {
            Id = Tokens.New(),
            Texter = texter.Id,
            Network = texter.Network,
            Address = texter.Address,
            Dialled = texter.Dialled,
            Reference = part.Reference,
            Total = part.Total,
            Number = part.Number,
            Coding = data.Coding,
            LockingShift = (long)data.Shifts.Locking,
            SingleShift = (long)data.Shifts.Single,
            Content = Convert.ToHexString(data.Content),
            AcceptedAt = time.GetUtcNow().ToUnixTimeMilliseconds(),
        }))
        : intake.AcceptAsync(new IncomingText(texter, data.Text));

    /// <summary>Passes on every message whose first part came too long ago.</summary>
    public async Task ReleaseOverdueAsync()
    {
        var before = (time.GetUtcNow() - options.ReassemblyTimeout).ToUnixTimeMilliseconds();
        var overdue = await database.QueryAsync<Segment>(
            "SELECT * FROM segments WHERE accepted_at <= @before ORDER BY accepted_at", new { before });
        foreach (var segment in overdue)
        {
            // One message at a time, so that a backlog holds up no new part.
            await ExclusivelyAsync(async () =>
            {
                var held = await SiblingsAsync(segment);
                await ReleaseAsync(held.Any(other => other.Id == segment.Id) ? held : []);
            });
        }
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        // After a restart, the SMSC may still be holding the parts that are missing.
        await Task.Delay(options.ReassemblyTimeout, time, stoppingToken);
        using var timer = new PeriodicTimer(SweepInterval, time);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            try
            {
                await ReleaseOverdueAsync();
            }
            catch (Exception error) when (Store.IsOutage(error))
            {
                LogOutage(logger, error.Message);
            }
        }
    }

    // Two instances may each have stored a copy of one part.
    private static bool IsWhole(IReadOnlyList<Segment> segments) =>
        segments is [var first, ..] && segments.DistinctBy(segment => segment.Number).Count() == first.Total;

    private async Task AddAsync(Segment segment)
    {
        var held = await SiblingsAsync(segment);
        var twin = held.FirstOrDefault(other => other.Number == segment.Number);
        if (twin?.Content != segment.Content)
        {
            // Different content under the same part number means that the phone has reused the reference.
            await ReleaseAsync(twin is null ? [] : held);
            await database.ExecuteAsync(
                """
                INSERT INTO segments
                    (id, texter, network, address, dialled, reference, total, number, coding, locking_shift, single_shift,
                     content, accepted_at)
                VALUES
                    (@Id, @Texter, @Network, @Address, @Dialled, @Reference, @Total, @Number, @Coding, @LockingShift,
                     @SingleShift, @Content, @AcceptedAt)
                """,
                segment);
            held = await SiblingsAsync(segment);
        }

        await ReleaseAsync(IsWhole(held) ? held : []);
    }

    private Task<IReadOnlyList<Segment>> SiblingsAsync(Segment segment) =>
        database.QueryAsync<Segment>($"SELECT * FROM segments WHERE {SameMessage} ORDER BY number", segment);

    // After a crash between the two steps the text is accepted again, and its reference marks it as a duplicate.
    private async Task ReleaseAsync(IReadOnlyList<Segment> segments)
    {
        if (segments is not [var first, ..])
        {
            return;
        }

        var texter = new Texter
        {
            Id = first.Texter,
            Name = first.Texter,
            Network = first.Network,
            Address = first.Address,
            Dialled = first.Dialled,
        };
        await intake.AcceptAsync(new IncomingText(texter, TextOf(segments))
        {
            Reference = string.Join(' ', segments.Select(segment => segment.Id)),
            IsIncomplete = !IsWhole(segments),
        });
        await database.ExecuteAsync("DELETE FROM segments WHERE id = @Id", segments);
    }

    // Neighbours are decoded together, because some phones split a surrogate pair or an escape between them.
    private static string TextOf(IReadOnlyList<Segment> segments)
    {
        var (text, run, total) = (new StringBuilder(), new List<Segment>(), segments[0].Total);
        for (var number = 1; number <= total + 1; number++)
        {
            var segment = segments.FirstOrDefault(held => held.Number == number);
            if (run.Count > 0 && (segment?.Coding != run[0].Coding || segment.Shifts != run[0].Shifts))
            {
                var content = Convert.FromHexString(string.Concat(run.Select(held => held.Content)));
                text.Append(DataCoding.Decode((byte)run[0].Coding, content, run[0].Shifts));
                run.Clear();
            }

            if (segment is not null)
            {
                run.Add(segment);
            }
            else if (number <= total)
            {
                text.Append(FormattableString.Invariant($"[part {number} of {total} is missing]"));
            }
        }

        return text.ToString();
    }

    private Task<bool> ExclusivelyAsync(Func<Task> work) => _gate.RunAsync(async () =>
    {
        await work();
        return true;
    });

    [LoggerMessage(LogLevel.Error, "The parts of long messages cannot be read: {Cause}")]
    private static partial void LogOutage(ILogger logger, string cause);

    private sealed class Segment
    {
        public required string Id { get; init; }

        public required string Texter { get; init; }

        public required string Network { get; init; }

        public required string Address { get; init; }

        public required string Dialled { get; init; }

        public long Reference { get; init; }

        public long Total { get; init; }

        public long Number { get; init; }

        public long Coding { get; init; }

        public long LockingShift { get; init; }

        public long SingleShift { get; init; }

        public required string Content { get; init; }

        public long AcceptedAt { get; init; }

        public Shifts Shifts => new((Language)LockingShift, (Language)SingleShift);
    }
}
