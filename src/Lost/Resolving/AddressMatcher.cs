using Ng911.Location;
using Ng911.Lost.Civic;
using Ng911.Lost.Layers;
using Candidates = System.Collections.Generic.List<(
    Ng911.Lost.Civic.CivicRecord Record, Ng911.Lost.Civic.LocalityMatch Locality)>;

namespace Ng911.Lost.Resolving;

/// <summary>Looks one address up: as a house, else as a street, else as a town, a county or a state.</summary>
internal sealed class AddressMatcher
{
    // Further apart than this, two records of one address are two places.
    private const double SamePlaceMetres = 500;

    private static readonly string[] NumberElements = ["HNP", "HNO"];

    private readonly CivicAddress _address;
    private readonly Atlas _atlas;
    private readonly IResolver _resolver;
    private readonly DateTimeOffset _now;
    private readonly string[] _streetElements;
    private readonly string[] _street;
    private readonly HouseNumber? _number;

    public AddressMatcher(CivicAddress address, Atlas atlas, IResolver resolver, DateTimeOffset now)
    {
        (_address, _atlas, _resolver, _now) = (address, atlas, resolver, now);

        // RFC 4119 had no RD, and put the street's name in A6.
        _streetElements = [.. Labels.Street.Select(element => element == "RD" && address["RD"] is null ? "A6" : element)];
        _street = Spelling.WordsOf(_streetElements.Select(element => address[element]));
        _number = HouseNumber.Read(address["HNP"], address["HNO"], address["HNS"]);
    }

    /// <summary>Null if no layer knows any part of it.</summary>
    public async Task<CivicMatch?> MatchAsync()
    {
        if (_street.Length == 0)
        {
            return await AsAreaAsync([]);
        }

        // Fast path: nearly every address exists and is spelt in full, so only the records with its number are needed.
        var key = Spelling.StreetKey(_street);
        var numbered = _number is { } number ? Best(await _resolver.NamedAsync(_atlas, key, number.Number), IsOurStreet) : [];
        if (numbered.TrueForAll(found => found.Locality is { Invalid.Count: 0, IsTownInDoubt: false })
            && AsHouse(numbered) is { } house)
        {
            return house;
        }

        // An exact street name wins over a shortened one: "100 Main St" matches "N Main St" only if this town has no Main St.
        var namesakes = await _resolver.NamedAsync(_atlas, key, null);
        var street = Best(namesakes, IsOurStreet) is [_, ..] exact
            ? exact
            : Best(namesakes, record => Spelling.IsShortFor(_street, record.Labels.StreetWords));
        return AsHouse(street) ?? AsStreet(street) ?? await AsAreaAsync(WrongPartsOfStreet(Best(namesakes, _ => true)));
    }

    private bool IsOurStreet(CivicRecord record) => record.Labels.StreetWords.AsSpan().SequenceEqual(_street);

    private Candidates Best(IEnumerable<CivicRecord> records, Func<CivicRecord, bool> isWanted) =>
        LocalityMatch.Best(_address, records.Where(record => record.Period.Includes(_now) && isWanted(record)));

    private CivicMatch? AsHouse(Candidates street)
    {
        if (_number is not var (prefix, number, suffix)
            || street.FindAll(found => found.Record.Holds(number) && found.Record.Prefix == prefix) is not [_, ..] houses)
        {
            return null;
        }

        // An address point replaces the road range beside it, but not a matching range in another town.
        var points = houses.FindAll(found => found.Record.Kind == CivicKind.Address);
        houses.RemoveAll(found => found.Record.Kind != CivicKind.Address
            && points.Exists(point => IsNear(point.Record, found.Record)));
        bool IsNear(CivicRecord one, CivicRecord other) =>
            one.PositionOf(number).MetresTo(other.PositionOf(number)) <= SamePlaceMetres || one.Labels.Text == other.Labels.Text;

        // If the street has a 14B, other suffixes such as 14A are not candidates for it.
        var exact = points.FindAll(found => found.Record.Suffix == suffix);
        houses.RemoveAll(found => found.Record.Suffix != suffix
            && exact.Exists(point => point.Record.Labels.Text == found.Record.Labels.Text));

        var isOnePlace = houses.TrueForAll(found =>
            found.Record.Labels.StreetWords.SequenceEqual(houses[0].Record.Labels.StreetWords)
            && found.Record.PositionOf(number).MetresTo(houses[0].Record.PositionOf(number)) <= SamePlaceMetres);
        List<string> valid = isOnePlace ? [.. _streetElements, .. NumberElements] : [];
        List<string> invalid = [];
        void Narrow(string element, string? given, Func<CivicRecord, string?> known)
        {
            string? Form(string? value) => value is null ? null : Spelling.Of(element, value);
            var same = houses.FindAll(found => Form(known(found.Record)) == Form(given));
            if (same.Count > 0)
            {
                valid.Add(element);
                houses = same;
            }
            else if (houses.Exists(found => known(found.Record) is not null))
            {
                invalid.Add(element);
            }
        }

        if (isOnePlace)
        {
            Narrow("HNS", suffix, record => record.Suffix);
            Narrow("BLD", _address["BLD"], record => record.Building);
            Narrow("UNIT", _address["UNIT"], record => record.Unit);
        }

        // Only the same number with other suffixes is known. That is enough to choose the PSAP, but not to place the house.
        var isNextDoor = invalid.Contains("HNS");
        if (isNextDoor && _address["HNS"] is null)
        {
            valid.Remove("HNO");
            if (suffix is not null)
            {
                invalid.Add("HNO");
            }
        }

        // The two resolvers give the records in different orders.
        var first = houses.Select(found => found.Record).MinBy(record => (record.Extent.MinY, record.Extent.MinX, record.Kind))!;
        var house = first.ToAddress(number, withUnit: valid.Contains("UNIT") && valid.Contains("BLD"), suffix);
        return new CivicMatch(Verdict(houses, valid, invalid))
        {
            Points = [.. houses.Select(found => found.Record.PositionOf(number)).Distinct()],
            House = isOnePlace && !isNextDoor
                ? new Place { Civic = house, Shape = new PointShape(first.PositionOf(number)) }
                : null,
        };
    }

    private CivicMatch? AsStreet(Candidates street) => street.Count == 0
        ? null
        : new CivicMatch(Verdict(street, _streetElements, NumberElements))
        {
            Points = [.. street.SelectMany(found => found.Record.Samples()).Distinct()],
        };

    private async Task<CivicMatch?> AsAreaAsync(string[] wrongPartsOfStreet)
    {
        List<string> unknown = [];
        foreach (var level in Labels.Areas.Reverse().Where(level => _address[level] is not null))
        {
            var key = Labels.AreaKey(level, _address[level]!);
            if (Best(await _resolver.NamedAsync(_atlas, key, null), _ => true) is not [_, ..] areas)
            {
                if (_atlas.Gazetteers.Any(layer => layer.Levels.Contains(level)))
                {
                    unknown.Add(level);
                }

                continue;
            }

            // A street is unchecked, and not invalid, where we have no streets.
            var hasStreets = _atlas.Gazetteers.Any(layer => areas.Exists(found => layer.HasStreetsIn(found.Record.Extent)));
            return new CivicMatch(Verdict(areas, [], [.. unknown, .. hasStreets ? wrongPartsOfStreet : []]))
            {
                Areas = [.. areas.Select(found => found.Record.Shape)],
            };
        }

        return null;
    }

    // Where the locality has a Main Street, the fault in "Main Avenue" is its type.
    private string[] WrongPartsOfStreet(Candidates namesakes)
    {
        string[] Differing(Labels known) =>
        [
            .. _streetElements.Where((element, index) => _address[element] is { } given
                && Spelling.Of(element, given) != Spelling.Of(element, known[Labels.Street[index]] ?? "")),
        ];

        return namesakes.Select(found => found.Record.Labels).Distinct().Select(Differing)
            .Where(parts => parts.Length > 0)
            .MinBy(parts => (parts.Length, parts[0])) ?? ["RD", "A6"];
    }

    private LocationValidation Verdict(Candidates candidates, IEnumerable<string> valid, IEnumerable<string> invalid)
    {
        var given = _address.Elements.Keys.ToList();
        var localities = candidates.Select(found => found.Locality).Distinct().ToList();
        var right = given.FindAll(element => valid.Contains(element)
            || localities.TrueForAll(each => each.Valid.Contains(element)));
        var wrong = given.FindAll(element => invalid.Contains(element)
            || localities.TrueForAll(each => each.Invalid.Contains(element)));
        return new LocationValidation([.. right.Except(wrong)], wrong, [.. given.Except(right).Except(wrong)]);
    }
}
