namespace Ng911.Support;

/// <summary>A file system of its own in memory, which a test can fill. Mounting it needs root or sudo.</summary>
public sealed class SmallDisk : IDisposable
{
    private SmallDisk(string folder) => Folder = folder;

    public string Folder { get; }

    private string Ballast => Path.Combine(Folder, "ballast");

    public static async Task<SmallDisk> MountAsync(int megabytes)
    {
        var folder = Directory.CreateTempSubdirectory("ng911-disk-").FullName;
        await AsRootAsync("mount", "-t", "tmpfs", "-o", $"size={megabytes}m,mode=1777", "tmpfs", folder);
        return new SmallDisk(folder);
    }

    public void Fill()
    {
        using var ballast = new FileStream(Ballast, FileMode.Append, FileAccess.Write, FileShare.None, bufferSize: 0);
        var block = new byte[1 << 20];
        try
        {
            while (true)
            {
                ballast.Write(block);
            }
        }
        catch (IOException)
        {
            // It is full.
        }
    }

    public void MakeRoom() => File.Delete(Ballast);

    public void Dispose()
    {
        Task.Run(() => AsRootAsync("umount", "--lazy", Folder)).GetAwaiter().GetResult();
        Directory.Delete(Folder);
    }

    private static Task<string> AsRootAsync(params string[] command) => Environment.IsPrivilegedProcess
        ? ChildProcess.OutputOfAsync(command[0], command[1..])
        : ChildProcess.OutputOfAsync("sudo", ["--non-interactive", .. command]);
}
