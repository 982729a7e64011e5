using Ng911.Location.Xml;
using Ng911.Lost.Boundaries;
using Ng911.Lost.Civic;
using Ng911.Lost.Gis;
using Ng911.Lost.Intake;

namespace Ng911.Lost.Layers;

/// <summary>Writes layers as GeoJSON with NENA's field names, which imports again to the same answers.</summary>
internal static class LayerExport
{
    public static void Write(Stream output, IEnumerable<Layer> layers) => GeoJsonWriter.Write(output, features =>
    {
        foreach (var layer in layers)
        {
            foreach (var boundary in layer.Boundaries)
            {
                features.Add(boundary.Area, [.. FieldsOf(boundary), .. FieldsOf(boundary.Period)]);
            }

            foreach (var record in layer.Places.All)
            {
                features.Add(record.Shape, [.. FieldsOf(record), .. FieldsOf(record.Period)]);
            }
        }
    });

    private static (string, object?)[] FieldsOf(Boundary boundary) =>
    [
        ("NGUID", boundary.Id),
        ("ServiceURN", boundary.Service),
        ("ServiceURI", boundary.Uri),
        ("DsplayName", boundary.DisplayName),
        ("ServiceNum", boundary.ServiceNumber), ("DateUpdate", XmlOutput.Time(boundary.LastUpdated)),
    ];

    private static (string, object?)[] FieldsOf(Period period) =>
    [
        ("Effective", period.EffectiveMilliseconds is null ? null : XmlOutput.Time(period.Effective)),
        ("Expire", period.ExpireMilliseconds is null ? null : XmlOutput.Time(period.Expire)),
    ];

    // Each side of a road is a feature of its own.
    private static IEnumerable<(string, object?)> FieldsOf(CivicRecord record)
    {
        var side = record.Kind switch { CivicKind.LeftSide => "_L", CivicKind.RightSide => "_R", _ => "" };
        (string, object?)[] numbers = record.Kind switch
        {
            CivicKind.Area => [],
            CivicKind.Address =>
            [
                ("AddNum_Pre", record.Prefix), ("Add_Number", record.From), ("AddNum_Suf", record.Suffix),
                ("Structure", record.Building), ("Unit", record.Unit),
            ],
            _ =>
            [
                ($"AdNumPre{side}", record.Prefix), ($"FromAddr{side}", record.From), ($"ToAddr{side}", record.To),
                ($"Parity{side}", PlaceReader.Parities[(int)record.Parity].ToString()),
            ],
        };
        return Labels.Elements
            .Select((element, index) =>
                (PlaceReader.LabelFields[index] + (index < Labels.Locality.Length ? side : ""), (object?)record.Labels[element]))
            .Concat(numbers);
    }
}
