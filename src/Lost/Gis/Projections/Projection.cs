using System.Reflection;
using NetTopologySuite.Geometries;
using ProjNet.CoordinateSystems;
using ProjNet.CoordinateSystems.Transformations;

namespace Ng911.Lost.Gis.Projections;

/// <summary>Converts a map's eastings and northings to longitude and latitude.</summary>
internal sealed class Projection
{
    private readonly MathTransform _inverse;

    private Projection(ProjectedCoordinateSystem system) => _inverse =
        new CoordinateTransformationFactory().CreateFromCoordinateSystems(system, GeographicCoordinateSystem.WGS84).MathTransform;

    public static Projection WebMercator { get; } = new(ProjectedCoordinateSystem.WebMercator);

    // The unit, the false origin and the scale of a conic are applied here, so that ProjNET sees one plain case in metres.
    private double Metres { get; init; } = 1;

    private (double East, double North) FalseOrigin { get; init; }

    /// <summary>Null for a method other than those of State Plane, UTM and state-wide systems, or impossible values.</summary>
    /// <param name="unit">In metres. The false origin is in this unit too.</param>
    public static Projection? Of(string method, double unit, IEnumerable<(string Name, double Value)> parameters)
    {
        var given = parameters.DistinctBy(pair => pair.Name, FieldNames.Comparer).ToDictionary(FieldNames.Comparer);
        double? Find(params string[] names) =>
            names.Where(given.ContainsKey).Select(name => (double?)given[name]).FirstOrDefault();

        var (latitude, longitude) = (
            Find("latitude_of_origin", "latitude_of_center") ?? 0,
            Find("central_meridian", "longitude_of_center") ?? double.NaN);
        var (first, scale, azimuth) = (Find("standard_parallel_1") ?? latitude, Find("scale_factor") ?? 1, Find("azimuth") ?? 0);
        var name = method.ToLowerInvariant() switch
        {
            "transverse_mercator" or "gauss_kruger" => "transverse_mercator",
            "lambert_conformal_conic" or "lambert_conformal_conic_1sp" or "lambert_conformal_conic_2sp" =>
                "lambert_conformal_conic",
            "albers" or "albers_conic_equal_area" => "albers",

            // ProjNET has the names of the two variants the other way round from PROJ.
            "hotine_oblique_mercator" or "hotine_oblique_mercator_azimuth_natural_origin" => "oblique_mercator",
            _ => null,
        };
        if (name is null || !given.Values.Append(longitude).All(double.IsFinite) || !(unit > 0))
        {
            return null;
        }

        var isConic = name == "lambert_conformal_conic";
        List<ProjectionParameter> plain =
        [
            new("latitude_of_origin", latitude), new("latitude_of_center", latitude),
            new("central_meridian", longitude), new("longitude_of_center", longitude),
            new("standard_parallel_1", first), new("standard_parallel_2", Find("standard_parallel_2") ?? first),
            new("azimuth", azimuth), new("rectified_grid_angle", Find("rectified_grid_angle") ?? azimuth),
            new("scale_factor", isConic ? 1 : scale), new("false_easting", 0), new("false_northing", 0),
        ];
        var factory = new CoordinateSystemFactory();
        try
        {
            return new Projection(factory.CreateProjectedCoordinateSystem(
                name,
                GeographicCoordinateSystem.WGS84,
                factory.CreateProjection(name, name, plain),
                LinearUnit.Metre,
                new AxisInfo("East", AxisOrientationEnum.East),
                new AxisInfo("North", AxisOrientationEnum.North)))
            {
                Metres = isConic ? unit / scale : unit,
                FalseOrigin = (Find("false_easting") ?? 0, Find("false_northing") ?? 0),
            };
        }
        catch (TargetInvocationException error) when (error.InnerException is ArgumentException)
        {
            // ProjNET makes a projection by reflection, and refuses parameters that describe none.
            return null;
        }
    }

    /// <summary>Changes the point in place. One that is nowhere on the map becomes NaN.</summary>
    public void Undo(Coordinate point)
    {
        var (x, y) = ((point.X - FalseOrigin.East) * Metres, (point.Y - FalseOrigin.North) * Metres);
        try
        {
            _inverse.Transform(ref x, ref y);
        }
        catch (Exception error) when (error is ArgumentException or ArithmeticException or InvalidOperationException)
        {
            (x, y) = (double.NaN, double.NaN);
        }

        (point.X, point.Y) = (x, y);
    }
}
