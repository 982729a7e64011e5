using System.Xml.Linq;

namespace Ng911.EndToEnd.Tests;

public class ArchitectureTests
{
    private static readonly string[] Foundations = ["Sip", "Media", "Location", "Indoor", "Platform"];

    [Fact]
    public void Projects_EachUsesOnlyWhatItsLayerMay()
    {
        var projects = Directory.GetFiles(Repository.PathOf("src"), "*.csproj", SearchOption.AllDirectories);
        var forbidden =
            from project in projects
            let name = Path.GetFileNameWithoutExtension(project)
            from reference in XDocument.Load(project).Descendants("ProjectReference")
            let used = Path.GetFileNameWithoutExtension((string)reference.Attribute("Include")!)
            where !MayUse(name, used)
            select $"{name} uses {used}";

        Assert.Contains(projects, project => project.EndsWith("Esrp.csproj", StringComparison.Ordinal));
        Assert.Empty(forbidden);
    }

    private static bool MayUse(string project, string used) => project switch
    {
        "Cli" => true,
        "Emergency" => used is "Sip" or "Location",
        _ => !Foundations.Contains(project) && (Foundations.Contains(used) || used == "Emergency"),
    };
}
