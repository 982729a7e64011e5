using System.Collections.Immutable;
using System.Text;
using System.Xml;
using System.Xml.Linq;
using NetTopologySuite.IO;
using Ng911.Platform;
using Ng911.Platform.Files;
using Ng911.Rescue.Operations;

namespace Ng911.Rescue.Trails;

/// <summary>Trails from and for handheld receivers.</summary>
internal static class Gpx
{
    private const string Creator = "Ng911";

    /// <summary>
    /// The track points of a GPX 1.0 or 1.1 file. A point with no time gets the Unix epoch, so the store refuses it.
    /// </summary>
    /// <exception cref="InputException">It is not GPX, or holds no timed track.</exception>
    public static IReadOnlyList<TrailPoint> Read(byte[] content, string tracker)
    {
        var settings = new GpxReaderSettings
        {
            DefaultCreatorIfMissing = Creator,
            IgnoreVersionAttribute = true,
            IgnoreBadDateTime = true,
            IgnoreUnexpectedChildrenOfTopLevelElement = true,
            BuildWebLinksForVeryLongUriValues = true,
        };
        try
        {
            using var xml = InLatestVersion(UserFile.ReadText("The file", content).TrimStart());
            var points = GpxFile.ReadFrom(xml, settings).Tracks
                .SelectMany(track => track.Segments)
                .SelectMany(segment => segment.Waypoints)
                .ToList();
            Check.That(points.Exists(point => point.TimestampUtc is not null), "The file has no track points with times.");
            return points.ConvertAll(point => new TrailPoint(
                tracker,
                new DateTimeOffset(point.TimestampUtc ?? DateTime.UnixEpoch),
                new Spot(point.Latitude.Value, point.Longitude.Value),
                PointSource.Gpx,
                ElevationMetres: point.ElevationInMeters));
        }
        catch (Exception error) when (error is XmlException or ArgumentException or FormatException or OverflowException)
        {
            throw new InputException($"The file cannot be read as GPX: {error.Message}", error);
        }
    }

    /// <summary>Points and reports are waypoints, sectors are routes, and each tracker has a track.</summary>
    public static byte[] Write(Operation operation, TrailSet trails)
    {
        var file = new GpxFile { Metadata = new GpxMetadata(Creator).WithName(XmlSafe(operation.Name)) };
        file.Waypoints.AddRange(Landmark.AllOf(operation).Select(landmark => At(landmark.Spot)
            .WithName(XmlSafe(landmark.Name))
            .WithClassification(landmark.Kind)
            .WithTimestampUtc(landmark.At?.UtcDateTime)));
        file.Routes.AddRange(operation.Sectors.Select(sector =>
            new GpxRoute().WithName(XmlSafe(sector.Name)).WithWaypoints(sector.Corners.Append(sector.Corners[0]).Select(At))));
        foreach (var (tracker, points) in trails.ByTracker.OrderBy(trail => trail.Key, StringComparer.Ordinal))
        {
            var waypoints = points.Select(point => At(point.Spot)
                .WithTimestampUtc(point.At.UtcDateTime)
                .WithElevationInMeters(point.ElevationMetres)
                .WithSource($"{point.Source}".ToLowerInvariant()));
            var segments = ImmutableArray.Create(new GpxTrackSegment().WithWaypoints(waypoints));
            file.Tracks.Add(new GpxTrack().WithName(XmlSafe(TrackerId.NameOf(tracker, operation))).WithSegments(segments));
        }

        using var bytes = new MemoryStream();
        using (var xml = XmlWriter.Create(bytes, new XmlWriterSettings { Encoding = new UTF8Encoding(false), Indent = true }))
        {
            file.WriteTo(xml, null);
        }

        return bytes.ToArray();
    }

    // The versions write a track in the same way, and the library knows only the later one's namespace.
    private static XmlReader InLatestVersion(string text)
    {
        XNamespace latest = "http://www.topografix.com/GPX/1/1";
        using var reader = XmlReader.Create(new StringReader(text));
        var root = XElement.Load(reader);
        var own = root.Name.Namespace;
        foreach (var element in root.DescendantsAndSelf().Where(element => element.Name.Namespace == own))
        {
            element.Name = latest + element.Name.LocalName;
            element.Attribute("xmlns")?.Remove();
        }

        return XmlReader.Create(new StringReader(root.ToString(SaveOptions.DisableFormatting)));
    }

    // GPX has a longitude of -180, and none of 180.
    private static GpxWaypoint At(Spot spot) =>
        new(new GpxLongitude(spot.Longitude == 180 ? -180 : spot.Longitude), new GpxLatitude(spot.Latitude));

    private static string XmlSafe(string text) =>
        string.Concat(text.EnumerateRunes().Where(rune => !rune.IsBmp || XmlConvert.IsXmlChar((char)rune.Value)));
}
