using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Ng911.Platform.Storage;

/// <summary>
/// Writes that wait on disk for the database. The file is locked, so two instances that share a data directory each get their
/// own. While empty it keeps disk space reserved, so that it still takes writes when something else has filled the disk.
/// </summary>
internal sealed partial class Spool : IDisposable
{
    private const int MaxInstances = 16;
    private const long LargestReserve = 16 << 20;

    private readonly FileStream _file;
    private readonly long _reserve;
    private long _replayed;

    private Spool(FileStream file)
    {
        _file = file;
        _reserve = Math.Min(LargestReserve, (DiskSpace.Of(Path.GetDirectoryName(file.Name)!)?.Free ?? 0) / 10);
        Reserve();
    }

    public bool IsEmpty => _file.Length == 0;

    /// <summary>Opens a file that an earlier run left writes in, or else an empty one.</summary>
    /// <returns>Null if the disk cannot be used.</returns>
    public static Spool? Open(string path)
    {
        var names = Enumerable.Range(1, MaxInstances).Select(instance => instance == 1 ? path : $"{path}{instance}");
        foreach (var name in names.OrderByDescending(name => new FileInfo(name) is { Exists: true, Length: > 0 }))
        {
            try
            {
                Directory.CreateDirectory(Path.GetDirectoryName(name)!);
                return new Spool(OpenFile(name));
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                // Another instance has this file locked.
            }
        }

        return null;
    }

    /// <summary>Adds writes to a file of the same form, which nothing replays by itself.</summary>
    /// <returns>False if they could not be kept.</returns>
    public static bool TrySetAside(string path, IEnumerable<Statement> writes)
    {
        try
        {
            using var file = OpenFile(path);
            return TryAppend(file, writes);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    /// <returns>False, with none of them kept, if the disk is full.</returns>
    public bool TryAppend(IEnumerable<Statement> writes) => TryAppend(_file, writes);

    /// <summary>Passes the next few writes to <paramref name="store"/>, and drops them once it has returned.</summary>
    public async Task ReplaySomeAsync(int most, Func<List<Statement>, Task> store)
    {
        _file.Position = _replayed;
        using var reader = new StreamReader(_file, Encoding.Latin1, false, bufferSize: 64 << 10, leaveOpen: true);
        List<string> lines = [];
        while (lines.Count < most && await reader.ReadLineAsync() is { } line)
        {
            lines.Add(line);
        }

        await store([.. lines.Select(Statement.Read).OfType<Statement>()]);
        _replayed += lines.Sum(line => line.Length + 1L);
        if (_replayed >= _file.Length)
        {
            _file.SetLength(_replayed = 0);
            Reserve();
        }
    }

    public void Dispose() => _file.Dispose();

    private static FileStream OpenFile(string name)
    {
        var options = new FileStreamOptions
        {
            Mode = FileMode.OpenOrCreate,
            Access = FileAccess.ReadWrite,
            Share = FileShare.None,
            BufferSize = 0,
        };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        return new FileStream(name, options);
    }

    private static bool TryAppend(FileStream file, IEnumerable<Statement> writes)
    {
        var end = file.Length;
        try
        {
            // A crash or a full disk may have left half a line, which must not swallow the next.
            Span<byte> last = [(byte)'\n'];
            RandomAccess.Read(file.SafeFileHandle, last, Math.Max(0, end - 1));
            var lines = (last[0] == '\n' ? "" : "\n") + string.Concat(writes.Select(write => write.ToLine() + "\n"));
            RandomAccess.Write(file.SafeFileHandle, Encoding.Latin1.GetBytes(lines), end);
            RandomAccess.FlushToDisk(file.SafeFileHandle);
            return true;
        }
        catch (IOException)
        {
            if (file.Length > end)
            {
                file.SetLength(end);
            }

            return false;
        }
    }

    [LibraryImport("libc", EntryPoint = "fallocate")]
    private static partial int Allocate(SafeFileHandle file, int mode, long offset, long length);

    // If this fails, the spool still works for as long as the disk has room.
    private void Reserve()
    {
        const int KeepSize = 1;
        if (OperatingSystem.IsLinux() && Environment.Is64BitProcess)
        {
            _ = Allocate(_file.SafeFileHandle, KeepSize, 0, _reserve);
        }
    }
}
