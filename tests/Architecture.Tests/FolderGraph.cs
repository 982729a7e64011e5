using Mono.Cecil;

namespace Ng911.Architecture.Tests;

/// <summary>
/// Which parts of a project use which. A node is a first-level folder ("Transport/") or a top-level file ("SipStack.cs").
/// The graph is read from the compiled assembly, so it misses what the compiler inlines: constants and <c>nameof</c>.
/// </summary>
internal sealed class FolderGraph
{
    private readonly SortedDictionary<string, SortedDictionary<string, Edge>> _edges = new(StringComparer.Ordinal);

    public static FolderGraph Read(string assembly, string projectFolder)
    {
        using var module = ModuleDefinition.ReadModule(assembly);
        using var sources = new SourceFiles(Path.ChangeExtension(assembly, "pdb"));
        var nodes = module.Types.ToDictionary(type => type, type => NodesOf(sources.Of(type), projectFolder));
        if (nodes.Values.All(found => found.Count == 0))
        {
            throw new InvalidOperationException($"No type in {assembly} was compiled from {projectFolder}.");
        }

        var references =
            from user in module.Types
            from used in TypeUses.Of(user)
            from source in nodes[user]
            from target in nodes[used]
            where source != target
            group $"{user.Name} uses {used.Name}" by (source, target);

        var graph = new FolderGraph();
        foreach (var group in references)
        {
            var (source, target) = group.Key;
            graph.EdgesFrom(source).Add(target, new Edge(source, target, [.. group]));
        }

        return graph;
    }

    /// <summary>The shortest cycle through each edge that leaves a folder. Top-level files may use each other.</summary>
    public List<string> Cycles()
    {
        var edgesFromFolders = _edges.Values.SelectMany(edges => edges.Values).Where(edge => edge.Source.EndsWith('/')).ToList();
        return
        [
            .. edgesFromFolders
                .Select(ShortestCycle)
                .OfType<Edge[]>()
                .DistinctBy(cycle => string.Join(' ', cycle.Select(edge => edge.Source).Order()))
                .OrderBy(cycle => cycle.Length)
                .Select(Describe),
        ];
    }

    // A partial type may be in several nodes. Generated code is in none.
    private static List<string> NodesOf(IEnumerable<string> files, string projectFolder) =>
    [
        .. files
            .Select(file => Path.GetRelativePath(projectFolder, file).Split(Path.DirectorySeparatorChar))
            .Where(path => path[0] != "..")
            .Select(path => path.Length == 1 ? path[0] : path[0] + "/")
            .Distinct(),
    ];

    private static string Describe(Edge[] cycle)
    {
        var nodes = cycle.Select(edge => edge.Source).Append(cycle[0].Source);
        var reasons = cycle.Select(edge => $"  {edge.Source} -> {edge.Target}: {string.Join(", ", edge.References.Take(5))}");
        return string.Join('\n', reasons.Prepend(string.Join(" -> ", nodes)));
    }

    // A breadth-first search from the edge's target back to its source.
    private Edge[]? ShortestCycle(Edge first)
    {
        var seen = new HashSet<string> { first.Target };
        var paths = new Queue<Edge[]>([[first]]);
        while (paths.TryDequeue(out var path))
        {
            if (path[^1].Target == first.Source)
            {
                return path;
            }

            foreach (var next in EdgesFrom(path[^1].Target).Values)
            {
                if (seen.Add(next.Target))
                {
                    paths.Enqueue([.. path, next]);
                }
            }
        }

        return null;
    }

    private SortedDictionary<string, Edge> EdgesFrom(string node)
    {
        if (!_edges.TryGetValue(node, out var edges))
        {
            _edges[node] = edges = new(StringComparer.Ordinal);
        }

        return edges;
    }

    private sealed record Edge(string Source, string Target, SortedSet<string> References);
}
