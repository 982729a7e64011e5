using NetTopologySuite.Geometries;

namespace Ng911.Location.Mappings;

/// <summary>
/// Finds the items whose boxes may hold a point. Each item is listed in the few cells that it touches, in a grid whose cells are
/// about its size. A quadtree would keep every box that crosses one of its axes near the root, and return those for every query.
/// </summary>
internal sealed class BoxIndex<T>
{
    // Cells run from 2⁻⁶ degrees, which is under two kilometres, doubling up to the whole world.
    private const int Finest = -6;
    private const int Grids = 16;

    private readonly Dictionary<(int Grid, int X, int Y), List<T>> _cells = [];
    private readonly int[] _counts = new int[Grids];

    public void Add(Envelope box, T item)
    {
        _counts[GridOf(box)]++;
        foreach (var cell in CellsOf(box))
        {
            (_cells[cell] = _cells.GetValueOrDefault(cell) ?? []).Add(item);
        }
    }

    public void Remove(Envelope box, T item)
    {
        _counts[GridOf(box)]--;
        foreach (var cell in CellsOf(box).Where(cell => _cells[cell].Remove(item) && _cells[cell].Count == 0))
        {
            _cells.Remove(cell);
        }
    }

    public List<T> Near(double x, double y)
    {
        List<T> found = [];
        for (var grid = 0; grid < Grids; grid++)
        {
            if (_counts[grid] > 0 && _cells.TryGetValue((grid, Step(grid, x), Step(grid, y)), out var items))
            {
                found.AddRange(items);
            }
        }

        return found;
    }

    private static int GridOf(Envelope box) => (int)Math.Clamp(Math.Ceiling(Math.Log2(box.MaxExtent)) - Finest, 0, Grids - 1);

    private static int Step(int grid, double degrees) => (int)Math.Floor(Math.ScaleB(degrees, -(grid + Finest)));

    private static IEnumerable<(int, int, int)> CellsOf(Envelope box)
    {
        var grid = GridOf(box);
        IEnumerable<int> Steps(double from, double to) =>
            Enumerable.Range(Step(grid, from), Step(grid, to) - Step(grid, from) + 1);
        return Steps(box.MinX, box.MaxX).SelectMany(x => Steps(box.MinY, box.MaxY).Select(y => (grid, x, y)));
    }
}
