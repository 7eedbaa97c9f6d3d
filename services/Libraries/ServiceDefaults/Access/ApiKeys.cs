using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;
using BitFaster.Caching.Lru;
using Ratebook.Core;
using Ratebook.Storage;

namespace Ratebook.ServiceDefaults.Access;

/// <summary>A program's key, without its secret. Times are Unix milliseconds, and 0 is never.</summary>
public sealed record ApiKey(string Name, string Roles, long CreatedAt, long ExpiresAt, long RevokedAt);

/// <summary>Keys for programs. Only a key's SHA-256 is kept, which is enough for 256 random bits.</summary>
public sealed class ApiKeys
{
    public const string Prefix = "rbk_";
    private const string Select = "SELECT name, roles, created_at, expires_at, revoked_at FROM api_keys";
    private const int MaxNameLength = 100;
    private const int SecretBytes = 32;
    private const int MaxCachedKeys = 10_000;

    /// <summary>A key in use is read again this often, so that its revocation takes effect.</summary>
    private static readonly TimeSpan RecheckInterval = TimeSpan.FromSeconds(2);

    /// <summary>A request waits this long for that reading. A later answer still serves the requests after it.</summary>
    private static readonly TimeSpan RecheckTimeout = TimeSpan.FromMilliseconds(250);

    /// <summary>A key that is not in memory is waited for this long, and the request then fails as unavailable.</summary>
    private static readonly TimeSpan FirstReadTimeout = TimeSpan.FromMilliseconds(900);

    /// <summary>
    /// While the database is down, a key is trusted for this long after it was last read. Quotes then go on through a
    /// restart of the database, during which no key can be revoked anyway.
    /// </summary>
    private static readonly TimeSpan MaxCacheAge = TimeSpan.FromMinutes(5);

    private readonly Database database;
    private readonly TimeProvider time;
    private readonly ConcurrentLru<string, CachedKey> cache;

    public ApiKeys(Database database)
        : this(database, TimeProvider.System) { }

    public ApiKeys(Database database, TimeProvider time)
        : this(database, time, MaxCachedKeys) { }

    internal ApiKeys(Database database, TimeProvider time, int capacity)
    {
        this.database = database;
        this.time = time;
        cache = new(capacity);
    }

    internal int CachedCount => cache.Count;

    /// <summary>Makes a key and returns its secret, which cannot be shown again.</summary>
    public async Task<string> CreateAsync(string name, IReadOnlyList<string> roles, DateTimeOffset? expires = null)
    {
        InputException.Unless(
            name.Trim().Length is > 0 and <= MaxNameLength,
            $"A key needs a name of at most {MaxNameLength} characters.",
            "name"
        );
        CheckRoles(roles);

        var secret = Prefix + Base64Url.EncodeToString(RandomNumberGenerator.GetBytes(SecretBytes));
        var row = new
        {
            name = name.Trim(),
            hash = Hash(secret),
            roles = string.Join(',', roles),
            now = time.GetUtcNow().ToUnixTimeMilliseconds(),
            expires = expires?.ToUnixTimeMilliseconds() ?? 0,
        };
        try
        {
            await database.ExecuteAsync(
                """
                INSERT INTO api_keys (name, hash, roles, created_at, expires_at, revoked_at)
                VALUES (@name, @hash, @roles, @now, @expires, 0)
                """,
                row
            );
        }
        catch (Exception error) when (Database.IsDuplicateKey(error))
        {
            throw new InputException(
                $"A key named {Wording.Quoted(name)} exists or existed. "
                    + "Names stay taken, since the audit trail uses them.",
                "name",
                Refusal.AlreadyExists
            );
        }

        return secret;
    }

    public Task<List<ApiKey>> ListAsync() => database.QueryAsync<ApiKey>(Select + " ORDER BY created_at");

    public async Task RevokeAsync(string name)
    {
        var revoked = await database.ExecuteAsync(
            "UPDATE api_keys SET revoked_at = @now WHERE name = @name AND revoked_at = 0",
            new { name, now = time.GetUtcNow().ToUnixTimeMilliseconds() }
        );
        if (revoked == 0)
        {
            throw new InputException($"No key in use is named {Wording.Quoted(name)}.", "name", Refusal.NotFound);
        }
    }

    /// <summary>Whose secret this is, or null if the key is unknown, expired or revoked.</summary>
    internal async Task<Caller?> VerifyAsync(string secret)
    {
        var now = time.GetUtcNow();
        var key = await FindAsync(Hash(secret), now);
        if (key is null || key.RevokedAt != 0)
        {
            return null;
        }

        var hasExpired = key.ExpiresAt != 0 && key.ExpiresAt <= now.ToUnixTimeMilliseconds();
        var name = "key:" + key.Name;
        return hasExpired ? null : new Caller(name, key.Roles) { Subject = name };
    }

    private async ValueTask<ApiKey?> FindAsync(string hash, DateTimeOffset now)
    {
        if (!cache.TryGet(hash, out var cached) || now - cached.ReadAt >= MaxCacheAge)
        {
            return await FirstReadAsync(hash, now);
        }

        if (now - cached.CheckedAt <= RecheckInterval)
        {
            return cached.Key;
        }

        // Noting the attempt first lets other requests use the cached key while this one waits for the database.
        cache.AddOrUpdate(hash, cached with { CheckedAt = now });
        try
        {
            return await ReadAsync(hash, now).WaitAsync(RecheckTimeout, time);
        }
        catch (Exception error) when (error is TimeoutException || Database.IsTransient(error))
        {
            return cached.Key;
        }
    }

    private async Task<ApiKey?> FirstReadAsync(string hash, DateTimeOffset now)
    {
        try
        {
            return await ReadAsync(hash, now).WaitAsync(FirstReadTimeout, time);
        }
        catch (TimeoutException)
        {
            throw new DatabaseSilentException();
        }
    }

    private async Task<ApiKey?> ReadAsync(string hash, DateTimeOffset now)
    {
        var rows = await database.QueryAsync<ApiKey>(Select + " WHERE hash = @hash", new { hash });
        if (rows is not [var key])
        {
            cache.TryRemove(hash);
            return null;
        }

        cache.AddOrUpdate(hash, new CachedKey(key, ReadAt: now, CheckedAt: now));
        return key;
    }

    private static void CheckRoles(IReadOnlyList<string> roles)
    {
        var unknown = roles.FirstOrDefault(role => !Caller.AllRoles.Contains(role));
        if (roles.Count == 0 || unknown is not null)
        {
            var culprit = unknown is null ? "" : $", not {Wording.Quoted(unknown)}";
            throw new InputException($"A key needs roles from {Wording.List(Caller.AllRoles)}{culprit}.", "roles");
        }
    }

    private static string Hash(string secret) => Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(secret)));

    /// <summary>A key, when the database last gave it, and when the database was last asked for it.</summary>
    private sealed record CachedKey(ApiKey Key, DateTimeOffset ReadAt, DateTimeOffset CheckedAt);
}
