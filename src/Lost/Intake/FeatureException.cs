namespace Ng911.Lost.Intake;

/// <summary>A feature cannot be used. The message continues a sentence that begins with the feature's name.</summary>
internal sealed class FeatureException(Flaw flaw, string problem) : Exception(problem)
{
    public Flaw Flaw => flaw;
}
