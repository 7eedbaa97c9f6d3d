using System.Data.Common;
using Dapper;
using Google.Protobuf.WellKnownTypes;
using Ratebook.Core;
using Ratebook.Protos.Credibility.V1;
using Ratebook.Storage;

namespace Ratebook.Credibility.Store;

/// <summary>Schemes, their calibrations and their classes' totals.</summary>
internal sealed class SchemeStore(Database database, TimeProvider time)
{
    private const int MaxCalibrationsListed = 100;
    private const string SchemeColumns = "scheme_id, title, tariff_id, created_at, calibration";

    // In these fragments s is a scheme, and p is its calibration in force.
    public const string CalibrationColumns = "s.calibration, p.collective, p.between_variance, p.collective_variance";
    public const string CalibratedSchemes =
        "schemes s JOIN scheme_calibrations p ON p.scheme_id = s.scheme_id AND p.number = s.calibration";

    private long Now => time.GetUtcNow().ToUnixTimeMilliseconds();

    public static InputException Unknown(string schemeId) =>
        new($"There is no scheme {Wording.Quoted(schemeId)}.", "scheme_id", Refusal.NotFound);

    /// <summary>
    /// Stores a scheme with its opening records and first calibration, wholly or not at all. If the id is taken, it
    /// does nothing and returns false.
    /// </summary>
    public Task<bool> CreateAsync(CreateSchemeRequest request, string author, CancellationToken cancel)
    {
        var scheme = new SchemeRow(request.SchemeId, request.Title, request.TariffId, CreatedAt: Now, Calibration: 1);
        var classes = request
            .Experience.GroupBy(row => row.Class)
            .Select(rows => new OpeningClass(rows.Key, [.. rows]))
            .ToList();
        var totals = classes.ConvertAll(opening => (opening.Weight, opening.Claims));
        var calibration = Calibrate(scheme, scheme.Calibration, totals, author);
        return database.WriteAsync(TryInsertAsync, LockName(scheme.SchemeId), cancel);

        async Task<bool> TryInsertAsync(DbConnection connection)
        {
            var inserted = await connection.ExecuteAsync(
                """
                INSERT INTO schemes (scheme_id, title, tariff_id, created_at, calibration)
                VALUES (@SchemeId, @Title, @TariffId, @CreatedAt, @Calibration) ON CONFLICT DO NOTHING
                """,
                scheme
            );
            if (inserted == 0)
            {
                return false;
            }

            var records = OpeningRecords(scheme, classes, author);
            await connection.InsertAsync($"scheme_ledger ({Ledger.Columns})", records);
            await connection.InsertAsync(Ledger.TotalsTable, classes.Select(opening => opening.ToRow(scheme.SchemeId)));
            await InsertAsync(connection, calibration);
            return true;
        }
    }

    public async Task RecalibrateAsync(string id, string author, CancellationToken cancel)
    {
        // A process remembers the names of its locks, so an unknown scheme must not get one.
        await RequireAsync(id, cancel);
        await database.WriteAsync(AddCalibrationAsync, LockName(id), cancel);

        async Task<int> AddCalibrationAsync(DbConnection connection)
        {
            var scheme = await RowAsync(connection, id);
            var totals = await connection.QueryAsync<(double, double)>(
                "SELECT weight, claims FROM scheme_classes WHERE scheme_id = @id ORDER BY class",
                new { id }
            );
            var calibration = Calibrate(scheme, scheme.Calibration + 1, totals.AsList(), author);
            await InsertAsync(connection, calibration);
            await ChangeLog.NextSequenceAsync(connection, id);
            return await connection.ExecuteAsync(
                "UPDATE schemes SET calibration = @Number WHERE scheme_id = @id",
                new { calibration.Number, id }
            );
        }
    }

    public Task RequireAsync(string id, CancellationToken cancel) =>
        database.ReadAsync(connection => RowAsync(connection, id), cancel);

    public Task<Scheme> GetAsync(string id, CancellationToken cancel)
    {
        return database.ReadAsync(ReadAsync, cancel);

        async Task<Scheme> ReadAsync(DbConnection connection)
        {
            var row = await RowAsync(connection, id);
            return await DescribeAsync(connection, row);
        }
    }

    /// <summary>The one in force.</summary>
    public async Task<CalibrationRow> CalibrationAsync(string id, CancellationToken cancel)
    {
        var sql = $"SELECT p.* FROM {CalibratedSchemes} WHERE s.scheme_id = @id";
        var rows = await database.QueryAsync<CalibrationRow>(sql, new { id }, cancel);
        return rows.SingleOrDefault() ?? throw Unknown(id);
    }

    /// <summary>The classes that a tariff's scheme started with, which never change. None for any other scheme.</summary>
    public Task<List<string>> TariffClassesAsync(string id, CancellationToken cancel)
    {
        return database.ReadAsync(ReadAsync, cancel);

        async Task<List<string>> ReadAsync(DbConnection connection)
        {
            var scheme = await RowAsync(connection, id);
            const string Sql = """
                SELECT class FROM scheme_ledger
                WHERE scheme_id = @SchemeId AND created_at = @CreatedAt AND revision = 1
                """;
            return scheme.TariffId.Length == 0 ? [] : (await connection.QueryAsync<string>(Sql, scheme)).AsList();
        }
    }

    public async Task<IEnumerable<Calibration>> CalibrationsAsync(string id, CancellationToken cancel)
    {
        var rows = await database.QueryAsync<CalibrationRow>(
            $"""
            SELECT * FROM scheme_calibrations WHERE scheme_id = @id
            ORDER BY number DESC LIMIT {MaxCalibrationsListed}
            """,
            new { id },
            cancel
        );
        return rows.Select(row => row.ToMessage());
    }

    public Task<(List<Scheme> Rows, int Total)> ListAsync(Page page, CancellationToken cancel)
    {
        return database.ReadAsync(ReadPageAsync, cancel);

        async Task<(List<Scheme>, int)> ReadPageAsync(DbConnection connection)
        {
            var rows = await connection.QueryAsync<SchemeRow>(
                $"SELECT {SchemeColumns} FROM schemes ORDER BY created_at DESC, scheme_id {page.Sql}"
            );
            var schemes = new List<Scheme>();
            foreach (var row in rows)
            {
                schemes.Add(await DescribeAsync(connection, row));
            }

            var total = await connection.ExecuteScalarAsync<int>("SELECT COUNT(*) FROM schemes");
            return (schemes, total);
        }
    }

    public Task<(List<ClassStanding> Rows, int Total)> ClassesAsync(
        string id,
        string search,
        bool heaviestFirst,
        Page page,
        CancellationToken cancel
    )
    {
        var order = heaviestFirst ? "c.weight DESC, c.class" : "c.class";
        var allClasses = $"""
            SELECT c.class, c.weight, c.claims, c.revision, {CalibrationColumns}
            FROM {CalibratedSchemes} JOIN scheme_classes c ON c.scheme_id = s.scheme_id
            WHERE c.scheme_id = @id ORDER BY {order}
            """;
        return database.ReadAsync(ReadPageAsync, cancel);

        async Task<(List<ClassStanding>, int)> ReadPageAsync(DbConnection connection)
        {
            // An unknown scheme is refused, and not shown as one without classes.
            await RowAsync(connection, id);
            if (search.Length > 0)
            {
                var classes = connection.QueryUnbufferedAsync<ClassStanding>(allClasses, new { id });
                return await SearchAsync(classes, search, page, cancel);
            }

            var rows = await connection.QueryAsync<ClassStanding>($"{allClasses} {page.Sql}", new { id });
            var total = await connection.ExecuteScalarAsync<int>(
                "SELECT COUNT(*) FROM scheme_classes WHERE scheme_id = @id",
                new { id }
            );
            return (rows.AsList(), total);
        }
    }

    // Neither database can ignore accents without an extension, so the names are compared here.
    private static async Task<(List<ClassStanding> Rows, int Total)> SearchAsync(
        IAsyncEnumerable<ClassStanding> classes,
        string search,
        Page page,
        CancellationToken cancel
    )
    {
        var sought = SearchText.Fold(search);
        var found = await classes
            .Where(standing => SearchText.Fold(standing.Class).Contains(sought, StringComparison.Ordinal))
            .ToListAsync(cancel);
        return ([.. found.Skip(page.Skip).Take(page.Size)], found.Count);
    }

    private static string LockName(string id) => "scheme " + id;

    private CalibrationRow Calibrate(SchemeRow scheme, long number, List<(double, double)> totals, string author) =>
        CalibrationRow.Estimate(scheme.SchemeId, number, onTariff: scheme.TariffId.Length > 0, totals, author, Now);

    /// <summary>The ledger's rows for the opening experience, in the order of <see cref="Ledger.Columns"/>.</summary>
    private static IEnumerable<object[]> OpeningRecords(SchemeRow scheme, List<OpeningClass> classes, string author)
    {
        const string ReversesNothing = "";
        var number = 0;
        foreach (var opening in classes)
        {
            var revision = 0L;
            foreach (var row in opening.Rows)
            {
                number++;
                revision++;
                yield return
                [
                    scheme.SchemeId,
                    $"opening/{number}",
                    row.Class,
                    row.Period,
                    row.Weight,
                    row.Claims,
                    revision,
                    ReversesNothing,
                    "Opening experience",
                    author,
                    scheme.CreatedAt,
                ];
            }
        }
    }

    private static async Task<SchemeRow> RowAsync(DbConnection connection, string id)
    {
        var row = await connection.QuerySingleOrDefaultAsync<SchemeRow>(
            $"SELECT {SchemeColumns} FROM schemes WHERE scheme_id = @id",
            new { id }
        );
        return row ?? throw Unknown(id);
    }

    private static Task<int> InsertAsync(DbConnection connection, CalibrationRow calibration) =>
        connection.ExecuteAsync(
            """
            INSERT INTO scheme_calibrations (scheme_id, number, collective, between_variance, collective_variance,
                classes, weight, claims, claims_without_weight, author, created_at)
            VALUES (@SchemeId, @Number, @Collective, @BetweenVariance, @CollectiveVariance,
                @Classes, @Weight, @Claims, @ClaimsWithoutWeight, @Author, @CreatedAt)
            """,
            calibration
        );

    private static async Task<Scheme> DescribeAsync(DbConnection connection, SchemeRow row)
    {
        var calibration = await connection.QuerySingleAsync<CalibrationRow>(
            "SELECT * FROM scheme_calibrations WHERE scheme_id = @SchemeId AND number = @Calibration",
            row
        );
        var (classes, weight, claims) = await connection.QuerySingleAsync<(long, double, double)>(
            """
            SELECT COUNT(*), COALESCE(SUM(weight), 0.0), COALESCE(SUM(claims), 0.0)
            FROM scheme_classes WHERE scheme_id = @SchemeId
            """,
            row
        );
        return new()
        {
            SchemeId = row.SchemeId,
            Title = row.Title,
            TariffId = row.TariffId,
            CreateTime = DateTimeOffset.FromUnixTimeMilliseconds(row.CreatedAt).ToTimestamp(),
            Calibration = calibration.ToMessage(),
            Classes = (int)classes,
            Weight = weight,
            Claims = claims,
        };
    }

    private sealed record SchemeRow(string SchemeId, string Title, string TariffId, long CreatedAt, long Calibration);

    private sealed record OpeningClass(string Name, List<ClassExperience> Rows)
    {
        public double Weight { get; } = Rows.Sum(row => row.Weight);

        public double Claims { get; } = Rows.Sum(row => row.Claims);

        /// <summary>Its row of scheme_classes. Each opening record counts as one revision, all in commit 0.</summary>
        public object[] ToRow(string schemeId) => [schemeId, Name, Weight, Claims, (long)Rows.Count, 0L];
    }
}
