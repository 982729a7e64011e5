namespace Ng911.Architecture.Tests.Sample;

internal enum CallState
{
    Waiting,
}
