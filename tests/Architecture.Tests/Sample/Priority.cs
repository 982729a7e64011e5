namespace Ng911.Architecture.Tests.Sample;

// A top-level file that is part of the cycle.
internal sealed record Priority(CallState? State);
