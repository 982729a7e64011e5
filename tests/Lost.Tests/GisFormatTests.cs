using System.Globalization;
using System.IO.Compression;
using System.Text;
using NetTopologySuite.Geometries;
using Ng911.Lost.Boundaries;
using Ng911.Lost.Gis;
using Ng911.Lost.Gis.Projections;
using Ng911.Lost.Intake;
using Ng911.Platform;
using static Ng911.Lost.Tests.Features;

namespace Ng911.Lost.Tests;

public sealed class GisFormatTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(4326, -77.6, 43.1)]
    [InlineData(4269, -77.6, 43.1)]
    [InlineData(2262, -77.6, 43.1)] // State Plane, transverse Mercator, US survey feet
    [InlineData(2285, -122.3, 47.6)] // State Plane, Lambert, US survey feet
    [InlineData(2256, -112.0, 46.6)] // State Plane, Lambert, international feet
    [InlineData(26931, -134.4, 58.3)] // State Plane, oblique Mercator
    [InlineData(3310, -118.2, 34.0)] // Albers
    [InlineData(26918, -77.6, 43.1)] // UTM
    [InlineData(32756, 151.2, -33.9)]
    [InlineData(3857, -77.6, 43.1)]
    public async Task Import_WhatOgr2ogrWrites_GivesTheSameRoutes(int system, double x, double y)
    {
        var islands = $"[{Ring(x + 0.2, y, x + 0.3, y + 0.1)}],[{Ring(x, y + 0.25, x + 0.1, y + 0.3)}]";
        var original = _scratch.Write("psaps.geojson", Collection(
            Feature(
                "county",
                Polygon(Ring(x, y, x + 0.2, y + 0.2), Ring(x + 0.05, y + 0.05, x + 0.1, y + 0.1)),
                ("DsplayName", "Doña Ana")),
            Feature("islands", $$"""{"type":"MultiPolygon","coordinates":[{{islands}}]}""", ("Expire", "2040-01-01"))));
        var expected = GisFiles.Boundaries(original);

        foreach (var file in new[] { "out.geojson", "out.shp", "out.shp.zip", "out.gpkg" })
        {
            var imported =
                GisFiles.Boundaries(await GisFiles.ConvertAsync(original, _scratch.PathOf(file), "-t_srs", $"EPSG:{system}"));

            Assert.Equal(expected.Select(Fields), imported.Select(Fields));
            Assert.All(expected.Zip(imported), pair => Assert.InRange(MetresApart(pair.First.Area, pair.Second.Area), 0, 2));
            Assert.Equal(Routes(expected), Routes(imported));
        }

        static object Fields(Boundary boundary) => (boundary.Uri, boundary.DisplayName, boundary.Period);
        IEnumerable<string?> Routes(List<Boundary> boundaries) =>
            from map in new[] { new ServiceMap([ServiceTree.Sos], boundaries, LostServer.Start) }
            from step in Enumerable.Range(0, 1600)
            select map.At(new Coordinate(x - 0.0499 + (step % 40 * 0.01), y - 0.0499 + (step / 40 * 0.01)))?.Boundary.Uri;
    }

    [Fact]
    public async Task ReferenceSystem_EveryListedProjection_UndoesWhatProjDoes()
    {
        // A point at the western edge of each system's area, projected by PROJ on the system's own datum.
        const string Script = """
            import sys
            from osgeo import osr
            for line in open(sys.argv[1]):
                if line[0] != '#' and 'degrees' not in line:
                    system = osr.SpatialReference(); system.ImportFromEPSG(int(line.split()[0])); globe = system.CloneGeogCS()
                    for each in system, globe: each.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
                    area = system.GetAreaOfUse()
                    x, y = area.west_lon_degree + 0.1, (area.south_lat_degree + area.north_lat_degree) / 2
                    east, north, _ = osr.CoordinateTransformation(globe, system).TransformPoint(x, y)
                    print(line.split()[0], x, y, east, north, system.ExportToWkt(['FORMAT=WKT1_ESRI']))
            """;
        var lines = await ChildProcess.OutputOfAsync(
            "/usr/bin/python3", "-c", Script, Repository.PathOf("src/Lost/Gis/Projections/epsg.tsv"));

        Assert.True(lines.Length > 100_000);
        Assert.All(lines.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split(' ', 6)), row =>
        {
            double[] numbers = [.. row[1..5].Select(text => double.Parse(text, CultureInfo.InvariantCulture))];
            foreach (var system in new[] { $"EPSG:{row[0]}", row[5] })
            {
                var point = new Coordinate(numbers[2], numbers[3]);
                ReferenceSystem.Read(system, "test")!.Undo(point);
                Assert.InRange(new Location.Position(point.Y, point.X).MetresTo(new(numbers[1], numbers[0])), 0, 0.1);
            }
        });
    }

    [Fact]
    public async Task Import_GeoPackageOfNenaLayers_TakesEachForWhatItIs()
    {
        var package = _scratch.PathOf("County.gpkg");
        (string Name, string Content)[] layers =
        [
            ("PsapPolygon", Towns.Psaps), ("FirePolygon", Towns.Psaps), ("RoadCenterLine", Towns.Files[1].Content),
            ("A3Polygon", Towns.Files[2].Content), ("HydrologyPolygon", Collection(
                Feature("lake", Box(0, 0, 1, 1), ("ServiceURI", null)).Replace("\"ServiceURI\":null,", ""))),
        ];
        foreach (var (name, content) in layers)
        {
            await GisFiles.ConvertAsync(
                _scratch.Write("layer.geojson", content), package, "-append", "-nln", name, "-t_srs", "EPSG:2261");
        }

        Assert.Equal(
            [
                "county/a3polygon Areas 3 ", "county/firepolygon Boundaries 2 urn:emergency:service:responder.fire",
                "county/psappolygon Boundaries 2 urn:service:sos", "county/roadcenterline Roads 2 ",
            ],
            GisFiles.Load(package).Select(
                layer => $"{layer.Version.Name} {layer.Version.Kind} {layer.Version.Records} "
                    + $"{(layer.Boundaries is [var first, ..] ? first.Service : "")}"));
    }

    [Fact]
    public async Task Import_ShapefileWithAHoleAfterAnotherShell_CutsItFromItsOwn()
    {
        var rings = $"[{Ring(0, 0, 4, 4)}],[{Ring(5, 0, 6, 1)},{Ring(1, 1, 2, 2)}]";
        var source =
            _scratch.Write("a.geojson", Collection(Feature("a", $$"""{"type":"MultiPolygon","coordinates":[{{rings}}]}""")));

        var area = Assert.Single(GisFiles.Boundaries(await GisFiles.ConvertAsync(source, _scratch.PathOf("a.shp")))).Area;

        Assert.Equal(16 - 1 + 1, area.Area, 1e-9);
    }

    [Theory]
    [InlineData("Lambert_Conformal_Conic")]
    [InlineData("Albers")]
    public void ReferenceSystem_ConicWhoseParallelsMakeNoCone_IsRefusedByName(string method)
    {
        var text = $"""
            PROJCS["Flat",GEOGCS["NAD83",DATUM["D",SPHEROID["GRS_1980",6378137,298.257222101]],PRIMEM["Greenwich",0],
            UNIT["Degree",0.0174532925199433]],PROJECTION["{method}"],PARAMETER["central_meridian",-74],UNIT["Metre",1]]
            """;

        var refusal = Assert.Throws<InputException>(() => ReferenceSystem.Read(text, "a.prj"));

        Assert.StartsWith("a.prj is in Flat, whose datum or projection is not known here", refusal.Message);
    }

    [Fact]
    public void Undo_PointOnWhichTheInverseDoesNotConverge_IsNowhere()
    {
        const string Text = """
            PROJCS["Vast",GEOGCS["NAD83",DATUM["D",SPHEROID["GRS_1980",6378137,298.257222101]],PRIMEM["Greenwich",0],
            UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],PARAMETER["central_meridian",-78],
            UNIT["Vast",1e308]]
            """;
        var point = new Coordinate(500_000, 200_000);

        ReferenceSystem.Read(Text, "a.prj")!.Undo(point);

        Assert.Equal((double.NaN, double.NaN), (point.X, point.Y));
    }

    [Fact]
    public async Task Import_ShapefileThatIsNotWhole_SaysWhatItLacks()
    {
        var shapes = await GisFiles.ConvertAsync(
            _scratch.Write("a.geojson", Towns.Psaps), _scratch.PathOf("a.shp"), "-t_srs", "EPSG:2261");
        string Fault(IntakeOptions? options = null) =>
            Assert.Throws<InputException>(() => GisFiles.Load(shapes, options)).Message;

        File.Delete(_scratch.PathOf("a.prj"));
        Assert.Contains("import it with --crs", Fault());
        Assert.Contains("EPSG:26717, whose datum or projection is not known here", Fault(new() { System = "EPSG:26717" }));
        Assert.Equal(-78, GisFiles.Boundaries(shapes, new() { System = "EPSG:2261" })[0].Extent.MinX, 1e-4);
        foreach (var part in new[] { shapes, _scratch.PathOf("a.dbf") })
        {
            var whole = File.ReadAllBytes(part);
            File.WriteAllBytes(part, whole[..^40]);
            Assert.Contains("is cut off", Fault());
            File.WriteAllBytes(part, whole);
        }

        File.Delete(_scratch.PathOf("a.dbf"));
        Assert.Contains("lacks its .dbf file", Fault());
    }

    [Fact]
    public async Task Import_ZipAsPeopleMakeIt_FindsTheShapefile()
    {
        await GisFiles.ConvertAsync(_scratch.Write("a.geojson", Towns.Psaps), _scratch.PathOf("a.shp"), "-t_srs", "EPSG:2261");
        using (var zip = await ZipFile.OpenAsync(_scratch.PathOf("a.zip"), ZipArchiveMode.Create))
        {
            foreach (var part in new[] { "shp", "dbf", "shx", "prj" })
            {
                await zip.CreateEntryFromFileAsync(_scratch.PathOf($"a.{part}"), $"GIS export/PSAP.{part.ToUpperInvariant()}");
                zip.CreateEntry($"__MACOSX/GIS export/._PSAP.{part}");
            }
        }

        Assert.Equal(2, GisFiles.Boundaries(_scratch.PathOf("a.zip")).Count);
    }

    [Fact]
    public void Import_FieldMapping_FillsNenaFieldsOrNamesTheMissingOne()
    {
        var file = _scratch.Write(
            "a.geojson",
            Collection(Feature("a", Box(0, 0, 1, 1), ("ServiceURI", null), ("FIPS", 36055), ("Agency Name", "Monroe"))));
        IntakeOptions Mapped(string field) =>
            new() { Fields = FieldMap.Of([$"DsplayName={field}"], ["ServiceURI=sip:{fips}@example.org"]) };

        var boundary = Assert.Single(GisFiles.Boundaries(file, Mapped("agency_name")));

        Assert.Equal(("sip:36055@example.org", "Monroe"), (boundary.Uri, boundary.DisplayName));
        Assert.Contains(
            "has no field Agency; it has", Assert.Throws<InputException>(() => GisFiles.Load(file, Mapped("Agency"))).Message);
    }

    [Theory]
    [InlineData("utf-8", "Add_Number,St_Name,Latitude,Longitude\n12,Peña,43.5,-77.25\n")]
    [InlineData("utf-8", "\uFEFFAddresses, 2030\r\n\r\nADD NUMBER;st_name;LAT;LON\r\n\r\n12,0;Peña;43,5;-77,25\r\n;;;\r\n")]
    [InlineData("utf-16", "\uFEFFHNO\tRD\tY\tX\r\n12\t Peña \t43.5\t-77.25")]
    [InlineData("latin1", "Number,Street,Latitude,Longitude\r12,\"Peña\",43.5,-77.25\r")]
    public void Import_AddressCsvAsSpreadsheetsSaveIt_GivesTheAddress(string encoding, string text)
    {
        var layer = Assert.Single(GisFiles.Load(_scratch.Write("houses.csv", Encoding.GetEncoding(encoding).GetBytes(text))));

        var house = Assert.Single(layer.Places.All);
        Assert.Equal(
            (LayerKind.Addresses, "12 Peña", new Location.Position(43.5, -77.25)),
            (layer.Version.Kind, $"{house.ToAddress(12)}", house.PositionOf(12)));
    }

    private static double MetresApart(Geometry one, Geometry other) =>
        NetTopologySuite.Algorithm.Distance.DiscreteHausdorffDistance.Distance(one, other) * 111_000;
}
