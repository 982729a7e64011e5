namespace Ng911.Lost.Tests;

/// <summary>The tests that share one PostgreSQL server. Some stop it, so they take turns.</summary>
[CollectionDefinition(nameof(Postgis))]
public sealed class Postgis : ICollectionFixture<Postgres>;
