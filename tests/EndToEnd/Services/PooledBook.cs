using System.Globalization;
using System.Text;
using Ratebook.EndToEnd.Harness;

namespace Ratebook.EndToEnd.Services;

/// <summary>
/// A made-up book that can be fitted by hand. Each of four districts has 1,000 years at risk in each year, and the mean
/// claim is 1,000. Until 2023 the frequency is 0.1. With 2024 it is 0.12: 0.1 in town and 0.14 in the city.
/// </summary>
internal static class PooledBook
{
    public static string Csv(int lastYear)
    {
        (string District, string Area, int Age, int Claims)[] rows =
        [
            ("A", "town", 20, 60),
            ("B", "town", 40, 100),
            ("C", "city", 40, 100),
            ("D", "city", 70, 140),
        ];
        var csv = new StringBuilder("year,start,end,district,area,age,known,exposure,claims,amount\n");
        for (var year = 2022; year <= lastYear; year++)
        {
            foreach (var (place, (district, area, age, usual)) in rows.Index())
            {
                var claims = usual + (year >= 2024 ? 60 : 0);
                var amount = (claims * 1000) + (place % 2 == 0 ? 5000 : -5000);
                csv.Append(
                    CultureInfo.InvariantCulture,
                    $"{year},{year}-01-01,{year}-12-31,{district},{area},{age},{1 + place},1000,{claims},{amount}\n"
                );
            }
        }

        return csv.ToString();
    }

    public static string Spec(string name, string factors = "", string time = "period: year,", string more = "") =>
        $$"""
            version: 2
            name: {{name}}
            policies: {file: policies.csv, {{time}} exposure: exposure, claims: claims, amount: amount}
            frequency: {family: poisson, factors: [{{factors}}]}
            severity: {family: gamma}
            credibility: {classes: [district]}
            {{(more.Contains("factors:", StringComparison.Ordinal) ? "" : "factors: {area: {}}")}}
            {{more}}

            """;

    public static async Task<string> UploadPooledAsync(this Clients api, int lastYear)
    {
        using var files = new Scratch();
        return await api.UploadAsync(files.Write("policies.csv", Csv(lastYear)));
    }
}
