namespace Ng911.Architecture.Tests;

public class FolderCycleTests
{
    private static readonly Dictionary<string, string> ProjectFolders = Directory
        .GetFiles(Repository.PathOf("src"), "*.csproj", SearchOption.AllDirectories)
        .ToDictionary(file => Path.GetFileNameWithoutExtension(file), file => Path.GetDirectoryName(file)!);

    public static TheoryData<string> Projects => [.. ProjectFolders.Keys.Order()];

    [Theory]
    [MemberData(nameof(Projects))]
    public void Folders_OfAProject_DependOnEachOtherOneWay(string project)
    {
        var assembly = Path.Combine(AppContext.BaseDirectory, project == "Cli" ? "ng911.dll" : $"Ng911.{project}.dll");

        var cycles = FolderGraph.Read(assembly, ProjectFolders[project]).Cycles();

        Assert.True(cycles.Count == 0, $"{project} has cycles between its folders.\n\n{string.Join("\n\n", cycles)}");
    }

    [Fact]
    public void Cycles_InTheSample_NameEachFolderAndATypeReferenceForEachEdge()
    {
        var sample = Repository.PathOf("tests/Architecture.Tests/Sample");
        var graph = FolderGraph.Read(typeof(FolderCycleTests).Assembly.Location, sample);

        var cycle = Assert.Single(graph.Cycles());

        Assert.Equal(
            """
            Calls/ -> Queues/ -> Priority.cs -> Calls/
              Calls/ -> Queues/: Call uses IQueue
              Queues/ -> Priority.cs: IQueue uses Priority
              Priority.cs -> Calls/: Priority uses CallState
            """,
            cycle);
    }
}
