using NetTopologySuite.Geometries;

namespace Ng911.Lost.Simplifying;

/// <summary>A shell or a hole that is being cut down.</summary>
internal sealed class Ring
{
    public Ring(LinearRing ring, bool isShell, IReadOnlyList<Ring> holes)
    {
        var points = CoordinateArrays.RemoveRepeatedPoints(ring.Coordinates).SkipLast(1);
        Corner[] corners = [.. (ring.IsCCW == isShell ? points : points.Reverse()).Select(point => new Corner(point, this))];
        for (var index = 0; index < corners.Length; index++)
        {
            corners[index].JoinTo(corners[(index + 1) % corners.Length]);
        }

        (Start, Count, IsShell, Holes) = (corners[0], corners.Length, isShell, holes);
    }

    public bool IsShell { get; }

    public IReadOnlyList<Ring> Holes { get; }

    public Corner Start { get; set; }

    /// <summary>Zero once the ring has been dropped.</summary>
    public int Count { get; set; }

    public IEnumerable<Corner> Corners
    {
        get
        {
            var corner = Start;
            for (var index = 0; index < Count; index++, corner = corner.Next)
            {
                yield return corner;
            }
        }
    }

    public LinearRing ToLinearRing() => new([.. Corners.Select(corner => corner.At), Start.At]);
}
