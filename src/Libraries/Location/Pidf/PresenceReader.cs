using Ng911.Location.Xml;

namespace Ng911.Location.Pidf;

/// <summary>Collects the places of one presence document.</summary>
internal sealed class PresenceReader
{
    private const int LongestDoubt = 400;

    private readonly List<Place> _places = [];
    private string? _entity;
    private string? _fault;
    private bool _isShapeRepaired;

    /// <summary>Looks for locations at any depth, since equipment does not agree on where <c>geopriv</c> goes.</summary>
    public void Search(XmlCursor xml, PlaceHolder holder = PlaceHolder.Tuple)
    {
        switch (xml.IsForeign ? null : xml.Name)
        {
            case "presence":
                _entity ??= OneLine.Of(xml.Attribute("entity"));
                SearchChildren(xml, holder);
                break;
            case "tuple":
                SearchChildren(xml, PlaceHolder.Tuple);
                break;
            case "device":
                SearchChildren(xml, PlaceHolder.Device);
                break;
            case "person":
                SearchChildren(xml, PlaceHolder.Person);
                break;
            case "location-info":
                ReadLocationInfo(xml, new Place { Holder = holder });
                break;
            case not "provided-by":
                // What is in provided-by describes the carrier, not the caller.
                SearchChildren(xml, holder);
                break;
        }
    }

    public PidfLoReading Finish(string? damage)
    {
        Place[] places = [.. _places.OrderBy(place => place.Holder)];
        var fault = OneLine.Join("; ", damage, _fault) ?? (places.Length == 0 ? "the document holds no location" : null);
        return new PidfLoReading { Places = places, Entity = _entity, Fault = fault };
    }

    // A method, usage rules or a timestamp applies to the places found beside it or below.
    private void SearchChildren(XmlCursor xml, PlaceHolder holder)
    {
        var first = _places.Count;
        string? method = null;
        DateTimeOffset? timestamp = null;
        UsageRules? rules = null;
        foreach (var name in xml.Children())
        {
            switch (xml.IsForeign ? null : name)
            {
                case "method":
                    method = OneLine.Of(xml.Text());
                    break;
                case "timestamp":
                    timestamp = XmlCursor.TimeOf(xml.Text());
                    break;
                case "usage-rules":
                    rules = ReadUsageRules(xml);
                    break;
                default:
                    Search(xml, holder);
                    break;
            }
        }

        for (var index = first; index < _places.Count; index++)
        {
            var place = _places[index];
            _places[index] = place with
            {
                Method = place.Method ?? method,
                Timestamp = place.Timestamp ?? timestamp,
                UsageRules = rules ?? place.UsageRules,
            };
        }
    }

    private void ReadLocationInfo(XmlCursor xml, Place place)
    {
        _isShapeRepaired = false;
        place = ReadChunks(xml, place);
        if (place is not { Shape: null, Civic: null, Motion: null })
        {
            // The confidence applied to the shape that was sent, not to the part that we could salvage.
            _places.Add(_isShapeRepaired ? place with { Confidence = null } : place);
        }
    }

    private Place ReadShape(XmlCursor xml, Place place)
    {
        var (shape, fault, doubt) = GmlReader.Salvage(xml);
        _fault ??= fault is null ? null : doubt ?? fault;
        if (shape is null || (place.Shape is not null && (!_isShapeRepaired || fault is not null)))
        {
            return place;
        }

        _isShapeRepaired = fault is not null;
        return place with { Shape = shape, Doubt = doubt };
    }

    // RFC 5491 §3, rule 6: the chunks describe one place, so the first valid one of each kind is enough.
    private Place ReadChunks(XmlCursor xml, Place place)
    {
        foreach (var name in xml.Children())
        {
            if (xml is { Namespace: Namespaces.Ng911Pidf, Name: "doubt" })
            {
                var doubt = OneLine.Of(xml.Text());
                place = place with { Doubt = place.Doubt ?? doubt?[..Math.Min(doubt.Length, LongestDoubt)] };
                continue;
            }

            if (GmlReader.IsAtShape(xml))
            {
                place = ReadShape(xml, place);
                continue;
            }

            place = (xml.IsForeign ? null : name) switch
            {
                "civicAddress" => place with { Civic = place.Civic ?? CivicXml.Read(xml) },
                "confidence" => place with { Confidence = place.Confidence ?? ReadConfidence(xml) },
                "Dynamic" => place with { Motion = place.Motion ?? ReadMotion(xml) },

                // RFC 4119 wrapped a shape in gml:location.
                "location" => ReadChunks(xml, place),
                _ => place,
            };
        }

        return place;
    }

    private static Confidence? ReadConfidence(XmlCursor xml)
    {
        var distribution = xml.Attribute("pdf")?.ToLowerInvariant() switch
        {
            "normal" => Distribution.Normal,
            "rectangular" => Distribution.Rectangular,
            _ => Distribution.Unknown,
        };
        var text = xml.Text();
        var percent = GmlValues.Measure(text?.TrimEnd('%'));
        return text is null ? null : new Confidence(percent is > 0 and <= 100 ? percent : null, distribution);
    }

    private static Motion? ReadMotion(XmlCursor xml)
    {
        var motion = new Motion();
        foreach (var name in xml.Children().Where(_ => !xml.IsForeign))
        {
            motion = name switch
            {
                "speed" when GmlValues.Measure(xml.Text()) is >= 0 and var speed => motion with { Speed = speed },
                "heading" => motion with { Heading = ReadDirection(xml) },
                "orientation" => motion with { Orientation = ReadDirection(xml) },
                _ => motion,
            };
        }

        return motion == new Motion() ? null : motion;
    }

    private static Direction? ReadDirection(XmlCursor xml) => GmlValues.List(xml.Text()) switch
    {
        [var bearing] => new Direction(bearing),
        [var bearing, var elevation] => new Direction(bearing, elevation),
        _ => null,
    };

    private static UsageRules ReadUsageRules(XmlCursor xml)
    {
        var rules = new UsageRules();
        foreach (var name in xml.Children())
        {
            rules = name switch
            {
                // The schema of RFC 4119 says true and false; its text and examples say yes and no.
                "retransmission-allowed" =>
                    rules with { RetransmissionAllowed = xml.Text()?.ToLowerInvariant() is "true" or "1" or "yes" },
                "retention-expiry" => rules with { RetentionExpiry = XmlCursor.TimeOf(xml.Text()) },
                "external-ruleset" or "ruleset-reference" => rules with { ExternalRuleset = OneLine.Of(xml.Text()) },
                "note-well" => rules with { NoteWell = OneLine.Of(xml.Text()) },
                _ => rules,
            };
        }

        return rules;
    }
}
