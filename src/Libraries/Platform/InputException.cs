namespace Ng911.Platform;

/// <summary>
/// Something that the operator gave us (a file, a setting, a port) cannot be used. The message names the cause and the fix, and
/// is shown without a stack trace.
/// </summary>
public sealed class InputException(string message, Exception? cause = null) : Exception(message, cause);
