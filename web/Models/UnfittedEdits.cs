using System.IO.Compression;
using System.Text;
using System.Text.Json;
using Microsoft.JSInterop;
using Ratebook.Protos.Spec.V1;
using Ratebook.Web.Tariffs;

namespace Ratebook.Web.Models;

/// <summary>Keeps a changed model in the browser's tab, so that it is still there after a reload or Back.</summary>
public sealed class UnfittedEdits(Address address, IJSRuntime browser)
{
    // A longer answer from the browser would close the circuit, so a long text is kept in parts.
    private const int PartLength = 200_000;

    // A browser keeps about five million characters for a site.
    private const int MaxParts = 8;

    private static readonly JsonSerializerOptions Options = new() { Converters = { new MessageBytes() } };

    /// <summary>By each start, the fingerprints of the tables that the browser has.</summary>
    private readonly Dictionary<string, string> keptTables = [];

    /// <summary>The form without the rows of its lookup tables, which are too long to write at every key.</summary>
    public static string Snapshot(SpecDraft draft) => JsonSerializer.Serialize(draft, Options);

    public static SpecDraft? Restore(string snapshot) => JsonSerializer.Deserialize<SpecDraft>(snapshot, Options);

    /// <param name="start">The id of the fit, version or portfolio that the edits started from.</param>
    /// <param name="draft">Null forgets them.</param>
    public void Keep(string start, SpecDraft? draft)
    {
        Write($"model:{start}", draft is null ? null : Snapshot(draft));

        var tables = TablesOf(draft);
        var fingerprints = string.Join(' ', tables.Keys);
        if (keptTables.GetValueOrDefault(start, "") != fingerprints)
        {
            keptTables[start] = fingerprints;
            Write($"tables:{start}", tables.Count == 0 ? null : JsonSerializer.Serialize(tables, Options));
        }
    }

    /// <param name="start">As it was given to <see cref="Keep"/>.</param>
    /// <param name="unedited">The model of that start, whose tables serve if they were too long to keep.</param>
    /// <param name="cancel">Stops the work.</param>
    public async Task<SpecDraft?> FindAsync(string start, SpecDraft unedited, CancellationToken cancel)
    {
        try
        {
            if (await ReadAsync($"model:{start}", cancel) is not { } snapshot || Restore(snapshot) is not { } draft)
            {
                return null;
            }

            var kept = await ReadAsync($"tables:{start}", cancel) ?? "{}";
            var tables = JsonSerializer.Deserialize<Dictionary<string, Lookup>>(kept, Options) ?? [];
            keptTables[start] = string.Join(' ', tables.Keys);
            foreach (var lookup in draft.Lookups)
            {
                lookup.UseRows(
                    tables.GetValueOrDefault(lookup.Fingerprint)
                        ?? TablesOf(unedited).GetValueOrDefault(lookup.Fingerprint)
                );
            }

            return draft;
        }
        catch (Exception error) when (error is JsonException or FormatException or InvalidDataException)
        {
            // Another release of the site wrote them.
            return null;
        }
    }

    private static Dictionary<string, Lookup> TablesOf(SpecDraft? draft) =>
        (draft?.Lookups ?? [])
            .Where(lookup => lookup.HasRows)
            .DistinctBy(lookup => lookup.Fingerprint)
            .ToDictionary(lookup => lookup.Fingerprint, lookup => lookup.Rows);

    private static string Pack(string text)
    {
        using var packed = new MemoryStream();
        using (var zip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            zip.Write(Encoding.UTF8.GetBytes(text));
        }

        return Convert.ToBase64String(packed.ToArray());
    }

    private static string Unpack(string packed)
    {
        var zip = new GZipStream(new MemoryStream(Convert.FromBase64String(packed)), CompressionMode.Decompress);
        using var reader = new StreamReader(zip);
        return reader.ReadToEnd();
    }

    private void Write(string key, string? text)
    {
        var parts = text is null ? [] : Pack(text).Chunk(PartLength).Select(part => new string(part)).ToList();
        address.Tell("ratebook.keepParts", key, parts.Count <= MaxParts ? parts : []);
    }

    private async Task<string?> ReadAsync(string key, CancellationToken cancel)
    {
        var parts = new List<string>();
        while (
            address.IsLive
            && await browser.InvokeAsync<string?>("sessionStorage.getItem", cancel, $"{key}:{parts.Count}") is { } part
        )
        {
            parts.Add(part);
        }

        return parts.Count == 0 ? null : Unpack(string.Concat(parts));
    }
}
