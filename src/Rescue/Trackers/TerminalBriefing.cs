using NetTopologySuite.Geometries;
using NetTopologySuite.Simplify;
using Ng911.Rescue.Operations;
using Ng911.Rescue.Sarontar;
using Position = Ng911.Location.Position;
using Sector = Ng911.Rescue.Operations.Sector;
using SectorMessage = Ng911.Rescue.Sarontar.Sector;

namespace Ng911.Rescue.Trackers;

/// <summary>The messages that bring a team's SARONTAR terminal up to date.</summary>
internal static class TerminalBriefing
{
    // §4.6: only points below this number may be moved.
    private const int MovablePoints = 100;

    /// <summary>
    /// Each message comes with its entry's id, which the caller uses to send it only once per connection.
    /// </summary>
    public static IEnumerable<(string Entry, CentreMessage Message)> For(Operation operation, Team team, TimeZoneInfo zone)
    {
        var number = team.Terminal!.Value;
        DateTime Clock(Entry entry) => WallClock.Of(entry.At, zone);
        if (operation.SectorOf(team) is { } sector)
        {
            var drawings = operation.Entries.OfType<SectorSet>().ToList();
            var (drawn, assigned) = (drawings.FindLast(set => set.Sector.Id == sector.Id)!, operation.Assignments[team.Id]);
            var id = drawings.Select(set => set.Sector.Id).Distinct().ToList().IndexOf(sector.Id) % 99;
            yield return (drawn.Id + assigned.Id, new SectorMessage(number, id + 1, Clock(assigned), CornersOf(sector)));
        }

        foreach (var (index, sets) in operation.Entries.OfType<MarkerSet>().GroupBy(set => set.Marker.Id).Index())
        {
            if (sets.Last() is { Marker: var marker } set && operation.Markers.Contains(marker)
                && (marker.Team ?? team.Id) == team.Id)
            {
                var id = index < MovablePoints ? index : MovablePoints + (index % 900);
                yield return (set.Id, new PointOfInterest(
                    number, id, Clock(set), marker.At.ToPosition(), (int)marker.Kind, marker.Name));
            }
        }

        // A terminal acknowledges nothing, so after a break it gets again whatever its team has not replied to.
        var answered = operation.Entries.OfType<Replied>().Where(reply => reply.TeamId == team.Id)
            .Select(reply => reply.Message);
        foreach (var message in operation.MessagesFor(team.Id).ExceptBy(answered, message => message.Id))
        {
            yield return (message.Id, new CentreText(number, Clock(message), message.Text));
        }
    }

    private static List<Position> CornersOf(Sector sector)
    {
        Geometry outline = new LinearRing(
            [.. sector.Corners.Append(sector.Corners[0]).Select(corner => new Coordinate(corner.Longitude, corner.Latitude))]);
        for (var degrees = 1e-5; outline.NumPoints - 1 > SectorMessage.MaxVertices; degrees *= 1.5)
        {
            outline = DouglasPeuckerSimplifier.Simplify(outline, degrees);
        }

        return [.. outline.Coordinates.SkipLast(1).Select(corner => new Position(corner.Y, corner.X))];
    }
}
