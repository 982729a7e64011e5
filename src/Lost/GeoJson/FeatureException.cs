namespace Ng911.Lost.GeoJson;

/// <summary>A feature cannot be used. The message continues a sentence that begins with the feature's name.</summary>
internal sealed class FeatureException(string problem) : Exception(problem);
