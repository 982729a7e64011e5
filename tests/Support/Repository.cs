namespace Ng911.Support;

/// <summary>The checkout that the tests were built in.</summary>
public static class Repository
{
    private static readonly string Root = RootAbove(AppContext.BaseDirectory);

    public static string PathOf(string relative) => Path.Combine(Root, relative);

    private static string RootAbove(string folder) =>
        File.Exists(Path.Combine(folder, "Ng911.sln")) ? folder : RootAbove(Path.GetDirectoryName(folder)!);
}
