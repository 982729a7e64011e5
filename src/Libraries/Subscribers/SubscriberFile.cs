using System.Text.RegularExpressions;
using Ng911.Emergency;
using Ng911.Location;
using Ng911.Platform;
using Ng911.Platform.Files;
using Ng911.Platform.Hosting;
using Ng911.Sip;

namespace Ng911.Subscribers;

/// <summary>Reads the subscriber CSV file, which gives each subscriber's location.</summary>
internal sealed partial class SubscriberFile
{
    private const int MaxFaultsShown = 20;

    // The usual column headings. For a civic element, RFC 5139's own name comes first.
    private static readonly string[] IdColumn = ["id", "phone number", "telephone number", "phone", "telephone", "TN"];
    private static readonly Dictionary<string, string[]> CivicColumns = new()
    {
        ["NAM"] = ["name", "NAM"],
        ["A1"] = ["A1", "state", "province"],
        ["A2"] = ["A2", "county"],
        ["A3"] = ["A3", "city", "town"],
        ["RD"] = ["RD", "street name", "street"],
        ["STS"] = ["STS", "street suffix", "street type"],
        ["HNO"] = ["HNO", "house number"],
        ["UNIT"] = ["UNIT", "apartment", "apt"],
        ["FLR"] = ["FLR", "floor"],
        ["PC"] = ["PC", "ZIP", "ZIP code", "postal code", "postcode"],
    };

    private readonly int _id;
    private readonly int _latitude;
    private readonly int _longitude;
    private readonly int _radius;
    private readonly List<(string Element, int Column)> _civic;
    private readonly Action<string> _warn;

    private SubscriberFile(Table table, Action<string> warn)
    {
        _warn = warn;
        _id = table.IndexOf(IdColumn);
        _latitude = table.IndexOf("latitude", "lat");
        _longitude = table.IndexOf("longitude", "lon", "long", "lng");
        _radius = table.IndexOf("radius_m", "radius");
        _civic =
        [
            .. CivicAddress.ElementNames
                .Select(element => (element, table.IndexOf(CivicColumns.GetValueOrDefault(element) ?? [element])))
                .Where(pair => pair.Item2 >= 0),
        ];
        if ((_latitude < 0) != (_longitude < 0) || (_latitude < 0 && _civic.TrueForAll(pair => pair.Element == "NAM")))
        {
            throw new InputException(
                $"{table.Path} has the columns {string.Join(", ", table.Columns)}; it needs both latitude and longitude, "
                + "or those of an address, such as House number, Street, City and State.");
        }

        int[] used = [_id, _latitude, _longitude, _radius, .. _civic.Select(pair => pair.Column)];
        foreach (var unused in table.Columns.Where((name, column) => name.Length > 0 && !used.Contains(column)))
        {
            warn($"{table.Path}: the column {unused} is not one that is used.");
        }
    }

    /// <summary>Places by <see cref="KeyOf"/>.</summary>
    /// <exception cref="InputException">With a line for each row that cannot be used.</exception>
    public static Dictionary<string, Place> Read(string path, NumberingPlan numbering, Action<string> warn)
    {
        var table = Table.Open(path, IdColumn, warn);
        var file = new SubscriberFile(table, warn);
        Dictionary<string, Place> places = [];
        List<string> faults = [];
        foreach (var row in table.Rows.TakeWhile(_ => faults.Count < MaxFaultsShown))
        {
            try
            {
                file.Add(row, numbering, places);
            }
            catch (InputException fault)
            {
                faults.Add(fault.Message);
            }
        }

        return faults.Count == 0 ? places : throw new InputException(string.Join('\n', faults));
    }

    /// <summary>What <c>ng911 check</c> says of the file.</summary>
    public static List<Finding> Check(string path, NumberingPlan numbering)
    {
        List<Finding> findings = [];
        var places = Read(path, numbering, warning => findings.Add(new(warning, IsWarning: true)));
        findings.Add(new($"{path}: {places.Count} subscribers"));
        if (places.Where(pair => pair.Value.Shape is null).ToList() is [var (first, _), ..] unplaced)
        {
            var warning = $"{path}: {unplaced.Count} with an address and no position. Their calls take the default route unless "
                + $"LoST knows the address; try `ng911 route --from {first}`.";
            findings.Add(new(warning, IsWarning: true));
        }

        return findings;
    }

    /// <summary>A number in E.164, a SIP address as user@host, and anything else (an extension, an account) as it is.</summary>
    public static string KeyOf(string id, NumberingPlan numbering)
    {
        // A spreadsheet that took the number for a quantity may have given it decimals.
        id = SpuriousDecimals().Replace(id, "");
        var uri = NameAddress.Read(id)?.Uri is { Scheme: "sip" or "sips" or "tel" } written ? written
            : id.Contains('@') ? SipUri.Read("sip:" + id)
            : null;
        return (uri is null ? numbering.ToE164(id) : CallerAddress.Of(uri, numbering)?.Key) ?? id;
    }

    // It must not match the end of 555.0000, which is a telephone number.
    [GeneratedRegex(@"(?<=^\+?[0-9]{10,})[.,]0+$|(?<=^-?[0-9]+)[.,]00?$")]
    private static partial Regex SpuriousDecimals();

    [GeneratedRegex(@"^\+?[0-9]([.,][0-9]+)?[Ee]\+?[0-9]+$")]
    private static partial Regex ScientificNotation();

    // A call-taker must not read out a database's word for "empty", or house number 12.0.
    private static string? CivicValue(string element, string? cell) => cell?.ToUpperInvariant() switch
    {
        null or "NULL" or "N/A" or "#N/A" => null,
        _ => element is "HNO" or "FLR" or "PC" ? SpuriousDecimals().Replace(cell, "") : cell,
    };

    private void Add(TableRow row, NumberingPlan numbering, Dictionary<string, Place> places)
    {
        if (PlaceIn(row) is not { } place)
        {
            _warn(row.Describe("the row has no location and is left out."));
            return;
        }

        var id = row[_id] ?? throw row.Fault("the id is empty; give the subscriber's number or SIP address.");
        if (ScientificNotation().IsMatch(id))
        {
            throw row.Fault($"the id {id} was rounded by a spreadsheet; format the column as text and enter the number again.");
        }

        var key = KeyOf(id, numbering);
        if (key is not ['+', ..] && !key.Contains('@') && id.Count(char.IsDigit) > 6)
        {
            _warn(row.Describe($"{id} is not a whole telephone number, so it matches only a caller who sends exactly that."));
        }

        if (!places.TryAdd(key, place) && places[key] != place)
        {
            throw row.Fault($"{id} stands on an earlier line too, with another location; keep one.");
        }
    }

    private Place? PlaceIn(TableRow row)
    {
        var shape = ShapeIn(row);
        var elements = _civic.Select(pair => (pair.Element, Text: CivicValue(pair.Element, row[pair.Column])))
            .Where(pair => pair.Text is not null)
            .ToDictionary(pair => pair.Element, pair => pair.Text!);
        if (shape is null && elements.Keys.All(element => element == "NAM"))
        {
            return null;
        }

        // "Manual" is IANA's method for a location taken from service records rather than measured.
        return new Place { Shape = shape, Civic = elements.Count > 0 ? new CivicAddress(elements) : null, Method = "Manual" };
    }

    private Shape? ShapeIn(TableRow row)
    {
        var radius = row.Number(_radius, mayBeThousands: true);
        switch (row.Number(_latitude, mayBeThousands: false), row.Number(_longitude, mayBeThousands: false))
        {
            // Geocoders write 0, 0 for an address that they could not find.
            case (null, null) or (0, 0):
                return null;
            case ({ } latitude, { } longitude):
                var position = new Position(latitude, longitude);
                Shape shape = radius is null or 0 ? new PointShape(position) : new CircleShape(position, radius.Value);
                return shape.IsValid ? shape : throw row.Fault(position.IsValid
                    ? $"the radius {row[_radius]} is out of range."
                    : $"{row[_latitude]}, {row[_longitude]} is out of range; latitude is within ±90 and longitude within ±180. "
                        + "Are they swapped?");
            default:
                throw row.Fault("one of latitude and longitude is empty; give both or neither.");
        }
    }
}
