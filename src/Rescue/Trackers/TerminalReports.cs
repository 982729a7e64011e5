using System.Security.Cryptography;
using System.Text;
using Ng911.Rescue.Field;
using Ng911.Rescue.Operations;
using Ng911.Rescue.Sarontar;
using Ng911.Rescue.Trails;
using Position = Ng911.Location.Position;

namespace Ng911.Rescue.Trackers;

/// <summary>Stores a SARONTAR terminal's messages as an operation's entries and trail points.</summary>
internal sealed class TerminalReports(OperationStore store, TrailStore trails, TimeZoneInfo zone, TimeProvider time)
{
    /// <summary>
    /// Messages from a terminal that no team lists go to every open operation, so that a call for help cannot be missed.
    /// </summary>
    /// <returns>What went wrong, if anything, in words for the team.</returns>
    public async Task<string?> SaveAsync(TeamMessage message)
    {
        bool Lists(Operation operation) => operation.Teams.Exists(team => team.Terminal == message.Team);
        var listening = (await store.AllAsync()).Where(operation => operation.IsListeningAt(time.GetUtcNow())).ToList();
        var open = listening.FindAll(operation => operation.IsOpen);
        var operations = open.FindAll(Lists);
        if (operations.Count == 0)
        {
            operations = open.Count > 0 ? open : listening.FindAll(Lists);
        }

        var isRefused = false;
        foreach (var operation in operations)
        {
            var team = operation.Teams.Find(team => team.Terminal == message.Team)?.Id;
            var (entry, picture) = EntryOf(message, operation, team);
            if (entry is not null)
            {
                await store.AddAsync(operation.Id, $"Terminal {message.Team}", _ => [entry with { TeamId = team }], picture);
            }

            isRefused |= (await trails.AddAsync(operation, PointsIn(message))).Refused > 0 && operation.IsOpen;
        }

        return operations.Count == 0 ? "No operation is open, so nobody reads what you send."
            : isRefused ? $"Your positions are not kept. Is your clock set to {zone.Id} time?"
            : null;
    }

    private static string IdOf(ReadOnlySpan<byte> content) => Convert.ToHexStringLower(SHA256.HashData(content), 0, 12);

    private DateTimeOffset Instant(DateTime local) => WallClock.ToInstant(local, zone, time.GetUtcNow());

    private TrailPoint[] PointsIn(TeamMessage message)
    {
        TrailPoint[] At(DateTime local, Position? position, double? elevation = null) => Spot.Of(position) is { } spot
            ? [new(TrackerId.OfTerminal(message.Team), Instant(local), spot, PointSource.Sarontar, ElevationMetres: elevation)]
            : [];
        return message switch
        {
            TeamPosition { Quality: not FixQuality.Invalid } fix => At(fix.LocalTime, fix.Position, fix.ElevationMetres),
            TeamStatus status => At(status.LocalTime, status.Position),
            _ => [],
        };
    }

    private (Entry? Entry, byte[]? Picture) EntryOf(TeamMessage message, Operation operation, string? team) => message switch
    {
        TeamStatus status => (
            StatusOf(status, LatestMessageAt(status.LocalTime, operation, team)) with
            {
                Id = IdOf(Encoding.UTF8.GetBytes($"{status}")),
                At = Instant(status.LocalTime),
            },
            null),
        TeamLogout logout => (new Reported(ReportKind.Note, "The terminal was switched off.", Spot.Of(logout.Position)), null),
        Photo { Caption: var caption } photo => SearcherCommands.Normalize(
            new Reported(ReportKind.Photo, caption?.Text ?? photo.Name, Spot.Of(caption?.Position))
            {
                Id = IdOf(photo.Content.Span),
                At = caption is null ? default : Instant(caption.LocalTime),
            },
            photo.Content.ToArray()),
        _ => (null, null),
    };

    private Messaged? LatestMessageAt(DateTime local, Operation operation, string? team) =>
        operation.MessagesFor(team).LastOrDefault(sent => sent.At < Instant(local).AddSeconds(1));

    // The protocol does not say which message a reply is to, so it is taken to be the latest at the time.
    private static Entry StatusOf(TeamStatus status, Messaged? latest)
    {
        Reply? reply = status.Code switch
        {
            StatusCode.Understood => Reply.Understood,
            StatusCode.Later => Reply.Later,
            StatusCode.NotPossible => Reply.NotPossible,
            _ => null,
        };
        var spot = Spot.Of(status.Position);
        return (status.Code, reply) switch
        {
            (_, { } given) when latest is not null => new Replied(latest.Id, given, status.Remark),
            (_, { } given) => new Reported(ReportKind.Note, $"{OperationLog.TextOf(given)}. {status.Remark}".Trim(), spot),
            (StatusCode.CallForHelp, _) => new Reported(ReportKind.Help, status.Remark, spot),
            (StatusCode.Find, _) => new Reported(ReportKind.Find, status.Remark, spot),
            (StatusCode.PointOfInterest, _) => new Reported(ReportKind.Note, $"Point of interest: {status.Remark}", spot),
            _ => new Reported(ReportKind.Note, status.Remark, spot),
        };
    }
}
