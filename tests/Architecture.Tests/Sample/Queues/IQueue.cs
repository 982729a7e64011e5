namespace Ng911.Architecture.Tests.Sample;

// A type with no code, whose source file no method reveals.
internal interface IQueue
{
    void Add(Priority[] priorities);
}
