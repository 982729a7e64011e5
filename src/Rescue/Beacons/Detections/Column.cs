namespace Ng911.Rescue.Beacons.Detections;

/// <summary>The names that each value of a detection goes by. Case, spaces and punctuation do not count.</summary>
internal static class Column
{
    public static readonly string[] Time = ["time", "timestamp", "timeUtc", "utc", "tca", "dateTime", "detectedAt", "passTime"];
    public static readonly string[] Satellite = ["satellite", "sat", "satelliteId", "satId", "spacecraft"];
    public static readonly string[] Pass = ["pass", "passId", "passNumber", "orbit", "orbitNumber"];
    public static readonly string[] Latitude = Latitudes("", "a", "1", "position", "deg");
    public static readonly string[] Longitude = Longitudes("", "a", "1", "position", "deg");
    public static readonly string[] MirrorLatitude = Latitudes("mirror", "b", "2", "image");
    public static readonly string[] MirrorLongitude = Longitudes("mirror", "b", "2", "image");
    public static readonly string[] Probability = ["probability", "prob", "probA", "probabilityA", "probT", "probS"];
    public static readonly string[] Bias = ["biasHz", "bias", "frequencyBias", "frequencyBiasHz", "freqBias", "freqBiasHz"];
    public static readonly string[] Std = ["stdHz", "std", "stdDev", "standardDeviation", "residual", "residualHz"];
    public static readonly string[] Q = ["q", "qFactor", "quality", "qualityFactor"];
    public static readonly string[] Quartile = ["quartile", "qQuartile"];
    public static readonly string[] Cta = ["cta"];
    public static readonly string[] CtaFlag = ["ctaFlag"];
    public static readonly string[] CtaDegrees = ["crossTrackAngle", "ctaDeg", "ctaDegrees", "crossTrack"];
    public static readonly string[] Error = ["errorKm", "sigmaKm"];
    public static readonly string[] Hex = ["hex", "message", "hexMessage", "hexData", "beaconMessage", "hexId"];

    private static string[] Latitudes(params string[] marks) => Marked(["latitude", "lat"], marks);

    private static string[] Longitudes(params string[] marks) => Marked(["longitude", "lon", "lng", "long"], marks);

    private static string[] Marked(string[] words, string[] marks) =>
        [.. marks.SelectMany(mark => words.SelectMany(word => new[] { mark + word, word + mark })).Distinct()];
}
