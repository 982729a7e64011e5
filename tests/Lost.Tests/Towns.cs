using System.Text.Json.Nodes;
using static Ng911.Lost.Tests.Features;

namespace Ng911.Lost.Tests;

/// <summary>A made-up county: Weston and Easton have a PSAP each, and Border Road runs north between them.</summary>
internal static class Towns
{
    public static readonly string Psaps = Collection(
        Feature("west", Box(-78, 43, -77, 44), ("ServiceURN", null)),
        Feature("east", Box(-77, 43, -76, 44), ("ServiceURN", null)));

    public static readonly (string Name, string Content)[] Files =
    [
        ("houses.csv", """
            Add_Number,AddNum_Suf,St_PreDir,St_Name,St_PosTyp,Unit,A3,A2,A1,Country,Post_Code,Longitude,Latitude,Expire
            12,,North,Main,Street,,Weston,Demo County,NY,US,14001,-77.5,43.5,
            12,,North,Main,Street,,Easton,Demo County,NY,US,14002,-76.5,43.5,
            14,,North,Main,Street,1,Weston,Demo County,NY,US,14001,-77.5,43.5002,
            14,,North,Main,Street,2,Weston,Demo County,NY,US,14001,-77.5,43.5002,
            14,A,North,Main,Street,,Weston,Demo County,NY,US,14001,-77.5,43.5004,
            5,,North,Elm,Street,,Weston,Demo County,NY,US,14001,-77.4,43.6,
            5,,South,Elm,Street,,Weston,Demo County,NY,US,14001,-77.4,43.4,
            7,,,Oak,Street,,Weston,Demo County,NY,US,14001,-77.3,43.3,
            9,,East,Oak,Street,,Weston,Demo County,NY,US,14001,-76.9,43.3,
            120,,West,3rd,Avenue,,Weston,Demo County,NY,US,14001,-77.2,43.2,
            1,,,Saint-André,Place,,Easton,Demo County,NY,US,14002,-76.2,43.2,
            2,,,Old Mill,Lane,,Easton,Demo County,NY,US,14002,-76.3,43.2,2020-01-01
            """),
        ("roads.geojson", Collection(Of(
            """{"type":"LineString","coordinates":[[-77,43.7],[-77,43.71]]}""",
            """
            "St_Name":"Border","St_PosTyp":"Road","FromAddr_L":101,"ToAddr_L":199,"Parity_L":"O","FromAddr_R":198,"ToAddr_R":100,
            "A3_L":"Weston","A3_R":"Easton","A1_L":"NY","A1_R":"NY"
            """))),
        ("towns.geojson", Collection(
            Of(Box(-78, 43, -76.9999, 44), """ "Country":"US","A1":"NY","A2":"Demo County","A3":"Town of Weston" """),
            Of(Box(-77, 43, -76, 44), """ "Country":"US","A1":"NY","A2":"Demo County","A3":"Easton" """),
            Of(Box(-78, 43, -76, 44), """ "Country":"US","A1":"NY","A2":"Demo County" """))),
    ];

    private static string Of(string geometry, string fields) =>
        new JsonObject
        {
            ["type"] = "Feature",
            ["properties"] = JsonNode.Parse($"{{{fields}}}"),
            ["geometry"] = JsonNode.Parse(geometry),
        }
            .ToJsonString();
}
