namespace Ng911.EndToEnd.Tests;

public sealed class GeneratedTypesTests
{
    [Fact]
    public async Task Types_OfTheConsoles_MatchTheOpenApiDocuments()
    {
        var output = await ChildProcess.OutputOfAsync("node", Repository.PathOf("src/Web/scripts/generateTypes.mjs"), "--check");

        Assert.Equal("psapd.ts is up to date.\nrescue.ts is up to date.", output.Trim());
    }
}
