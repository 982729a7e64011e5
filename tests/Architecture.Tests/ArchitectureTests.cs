using System.Xml.Linq;

namespace Ng911.Architecture.Tests;

public class ArchitectureTests
{
    // Each may also use what those use.
    private static readonly Dictionary<string, string[]> Libraries = new()
    {
        ["Sockets"] = [],
        ["Sip"] = ["Sockets"],
        ["Media"] = ["Sockets"],
        ["Location"] = [],
        ["Indoor"] = [],
        ["Platform"] = [],
        ["Emergency"] = ["Sip", "Location"],
        ["Subscribers"] = ["Platform", "Emergency"],
        ["SipHosting"] = ["Platform", "Emergency", "Media"],
        ["WebHosting"] = ["Platform", "Location"],
    };

    private static readonly string[] Projects =
        Directory.GetFiles(Repository.PathOf("src"), "*.csproj", SearchOption.AllDirectories);

    [Fact]
    public void Projects_EachUsesOnlyWhatItsLayerMay()
    {
        var forbidden =
            from project in Projects
            let name = Path.GetFileNameWithoutExtension(project)
            from reference in XDocument.Load(project).Descendants("ProjectReference")
            let used = Path.GetFileNameWithoutExtension((string)reference.Attribute("Include")!)
            where !MayUse(name, used)
            select $"{name} uses {used}";

        var folders = Directory.GetDirectories(Repository.PathOf("src/Libraries")).Select(Path.GetFileName);
        Assert.Equal(Libraries.Keys.Order(), folders.Order());
        Assert.Empty(forbidden);
    }

    [Fact]
    public void Projects_CompileNoFileOfAnother() =>
        Assert.All(Projects, project => Assert.Empty(XDocument.Load(project).Descendants("Compile")));

    private static bool MayUse(string project, string used) => project switch
    {
        "Cli" => true,
        "Demo" => used != "Cli",
        _ => Libraries.TryGetValue(project, out var allowed) ? allowed.Contains(used) : Libraries.ContainsKey(used),
    };
}
