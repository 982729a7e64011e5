using System.Text.RegularExpressions;
using Ng911.Platform;

namespace Ng911.Lost.Gis;

/// <summary>
/// Finds the value of a field of NENA's GIS data model (version 3) in a feature: where the operator says that it is, or under its
/// own name, or under the name that it has in an earlier version, in RFC 5139 or in a spreadsheet.
/// </summary>
/// <param name="templates">For each of NENA's names, text in which <c>{FIELD}</c> stands for a field's value.</param>
internal sealed partial class FieldMap(IReadOnlyDictionary<string, string> templates)
{
    private static readonly Dictionary<string, string[]> Spellings = new[]
    {
        "ServiceURI", "ServiceURN", "ServiceNum", "DsplayName", "NGUID ES_NGUID", "DateUpdate", "Effective", "Expire",
        "Country", "A1 State", "A2 County", "A3 Inc_Muni City", "A4 Uninc_Comm UnincCom", "A5 Nbrhd_Comm NbrhdCom",
        "Post_Code PC ZIP ZipCode", "Post_Comm PCN MSAGComm",
        "St_PreMod PRM", "St_PreDir PRD", "St_PreTyp STP", "St_PreSep", "St_Name StreetName RD Street", "St_PosTyp STS",
        "St_PosDir POD", "St_PosMod POM",
        "AddNum_Pre AdNumPre HNP", "Add_Number HNO Number", "AddNum_Suf HNS", "Structure Building BLD", "Unit UnitValue",
        "FromAddr", "ToAddr", "Parity",
        "Longitude Long Lon Lng X", "Latitude Lat Y", "Population Pop Weight",
    }.Select(names => names.Split(' ')).ToDictionary(names => names[0], FieldNames.Comparer);

    public static FieldMap Nena { get; } = new(new Dictionary<string, string>());

    /// <param name="fields">Each as <c>NENA_NAME=FIELD</c>.</param>
    /// <param name="texts">Each as <c>NENA_NAME=TEMPLATE</c>.</param>
    /// <exception cref="InputException">One is not of that form.</exception>
    public static FieldMap Of(IEnumerable<string> fields, IEnumerable<string> texts)
    {
        static (string Name, string Value) Split(string pair) =>
            pair.Split('=', 2, StringSplitOptions.TrimEntries) is [var name, var value]
            && Spellings.ContainsKey(Side().Replace(name, ""))
                ? (name, value)
                : throw new InputException(
                    $"\"{pair}\" is not NAME=VALUE with one of the names {string.Join(", ", Spellings.Keys)}.");

        Dictionary<string, string> templates = new(FieldNames.Comparer);
        foreach (var (name, template) in fields.Select(Split).Select(pair =>
            (pair.Name, $"{{{pair.Value}}}")).Concat(texts.Select(Split)))
        {
            templates[name] = template;
        }

        return new FieldMap(templates);
    }

    /// <param name="side">"L" or "R", for a field that a road has once for each side.</param>
    public string? Read(GisFeature feature, string name, string? side = null)
    {
        if ((side is null ? null : templates.GetValueOrDefault(name + side)) is { } sided)
        {
            return Fill(sided, feature);
        }

        if (templates.TryGetValue(name, out var template))
        {
            return Fill(template, feature);
        }

        foreach (var spelling in Spellings[name])
        {
            if (((side is null ? null : feature[spelling + side]) ?? feature[spelling]) is { } value)
            {
                return value;
            }
        }

        return null;
    }

    public bool Finds(GisLayer layer, string name, string side = "") =>
        templates.ContainsKey(name + side)
        || Spellings[name].Any(spelling => layer.Fields.Contains(spelling + side, FieldNames.Comparer));

    /// <summary>The columns that may hold a field's value as it stands.</summary>
    public string[] ColumnsFor(string name) =>
        templates.TryGetValue(name, out var template) ? [template.Trim('{', '}')] : Spellings[name];

    /// <summary>The fields that the operator named and the layer lacks.</summary>
    public IEnumerable<string> MissingFrom(GisLayer layer) => templates.Values
        .SelectMany(template => Placeholder().Matches(template).Select(match => match.Groups[1].Value))
        .Except(layer.Fields, FieldNames.Comparer);

    // Half a value, such as "sip:@example.org", is worse than none.
    private static string? Fill(string template, GisFeature feature)
    {
        var isWhole = true;
        var text = Placeholder().Replace(template, match =>
        {
            var value = feature[match.Groups[1].Value];
            isWhole &= value is not null;
            return value ?? "";
        });
        return isWhole && text.Length > 0 ? text : null;
    }

    [GeneratedRegex(@"\{([^{}]+)\}")]
    private static partial Regex Placeholder();

    [GeneratedRegex(@"_[LR]\z", RegexOptions.IgnoreCase)]
    private static partial Regex Side();
}
