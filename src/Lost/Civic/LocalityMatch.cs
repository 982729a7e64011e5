using Ng911.Location;

namespace Ng911.Lost.Civic;

/// <summary>Which of an address's locality elements a record confirms, and which it contradicts.</summary>
internal sealed class LocalityMatch
{
    // People give their postal town, their municipality or their hamlet, and put it in any of these.
    private static readonly string[] Towns = ["A3", "A4", "PCN"];

    // These match so many records that a record which leaves them blank is no worse a match.
    private static readonly string[] Wide = ["country", "A1", "A2"];

    private LocalityMatch(CivicAddress address, Labels record)
    {
        foreach (var element in Labels.Locality)
        {
            string[] fields = Towns.Contains(element) ? Towns : [element];
            if (address[element] is not { } given)
            {
                continue;
            }

            var known = fields.Select(field => record[field]).OfType<string>().Select(value => Spelling.Of(element, value));
            if (known.Contains(Spelling.Of(element, given)))
            {
                Valid.Add(element);
            }
            else if (record[element] is not null || (element == "A3" && known.Any()))
            {
                Invalid.Add(element);
            }
        }

        // A town name that the record lacks is invalid, unless another of the address's town names matches.
        string[] towns = [.. Towns.Where(element => address[element] is not null)];
        IsTownInDoubt = towns.Length > 0 && !Valid.Overlaps(towns);
        if (IsTownInDoubt && Towns.Any(element => record[element] is not null))
        {
            Invalid.UnionWith(towns);
        }
    }

    /// <summary>The address names a town, and the record does not confirm it.</summary>
    public bool IsTownInDoubt { get; }

    public HashSet<string> Valid { get; } = [];

    public HashSet<string> Invalid { get; } = [];

    // A wrong postcode is outweighed by the right town, and the reverse. Town names repeat, so only a postcode outweighs a
    // county.
    private bool IsPlausible => Invalid.Count == 0
        || (!Invalid.Overlaps(["country", "A1"])
            && (Valid.Contains("PC") || (Valid.Overlaps(Towns) && !Invalid.Contains("A2"))));

    /// <summary>
    /// The records that could be in the address's locality, without those that another record beats on every element.
    /// </summary>
    public static List<(CivicRecord Record, LocalityMatch Locality)> Best(CivicAddress address, IEnumerable<CivicRecord> records)
    {
        var plausible = records.GroupBy(record => record.Labels.Text)
            .Select(same => (Records: same, Locality: new LocalityMatch(address, same.First().Labels)))
            .Where(group => group.Locality.IsPlausible)
            .ToList();
        return
        [
            .. from candidate in plausible
               where !plausible.Exists(other => other.Locality.Beats(candidate.Locality))
               from record in candidate.Records
               select (record, candidate.Locality),
        ];
    }

    private bool Beats(LocalityMatch other) => Invalid.IsSubsetOf(other.Invalid) && Valid.IsSupersetOf(other.Valid)
        && (Invalid.Count < other.Invalid.Count || Valid.Except(other.Valid).Except(Wide).Any());
}
