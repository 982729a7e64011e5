using System.Security.Cryptography;
using System.Text;
using NetTopologySuite.Geometries;

namespace Ng911.Lost.Boundaries;

/// <summary>Identifiers of 128 bits made from content, so that they are the same after a restart and on every instance.</summary>
internal static class Digest
{
    public static string Of(Geometry geometry, string label = "") =>
        Convert.ToHexStringLower(SHA256.HashData([.. Encoding.UTF8.GetBytes(label), .. geometry.AsBinary()]), 0, 16);
}
