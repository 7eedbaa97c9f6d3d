namespace Ratebook.Rating.Tests.Exchange;

/// <summary>A small made-up product as a person would type it, with prices that can be worked out by hand.</summary>
internal static class TypedProduct
{
    public const string Text = """
        section,cover,name,level,second level,value,claims,reason
        loading,,fixed expense,,,20,,
        loading,,minimum premium,,,100,,
        loading,,tax,,,0.1,,
        renewal,,previous column,,,last_premium,,
        renewal,,min,,,-10%,,
        renewal,,max,,,15%,,
        discretion,,min,,,-0.2,,
        discretion,,max,,,0.5,,
        rule,,second car,,,0.9,,
        when,,second car,second_car,yes,,,
        rule,,business,,,1.5,,
        rule cover,,business,damage,,,,
        when,,business,use,business,,,
        rule,,young in town,,,refer,,A young driver in a busy zone
        when below,,young in town,age,,21,,
        when,,young in town,zone,busy,,,
        rule,,too young,,,decline,,
        when below,,too young,age,,18,,
        cover,liability,order,,,1,,
        premium,liability,base,,,100,,
        relativity,liability,age,<25,,2,,
        relativity,liability,age,>=25,,1,,
        relativity,liability,zone,calm,,1,,
        relativity,liability,zone,busy,,2,,
        scale,liability,entry,,,1,,
        scale level,liability,,0,,0.5,,
        scale level,liability,,1,,1,,
        scale level,liability,,2,,2,,
        scale move,liability,,0,,0,0,
        scale move,liability,,0,,1,1,
        scale move,liability,,0,,2,2,
        scale move,liability,,1,,0,0,
        scale move,liability,,1,,2,1,
        scale move,liability,,2,,1,0,
        scale move,liability,,2,,2,1,
        cover,damage,label,,,Own damage,,
        cover,damage,held column,,,damage,,
        premium,damage,base,,,200,,
        relativity,damage,deductible,0,,1,,
        relativity,damage,deductible,100,,0.9,,
        relativity,damage,deductible,500,,0.6,,
        option,damage,deductible,,,deductible,,
        on sale,damage,deductible,0,,,,
        on sale,damage,deductible,500,,,,
        option default,damage,deductible,500,,,,
        years between,,age,birth,start_date,,,
        lookup column,,zone,,,zip,,
        lookup default,,zone,,calm,,,
        lookup,,zone,0100,busy,,,
        lookup,,zone,9200,calm,,,

        """;

    /// <summary>Pays (100 + 20) × 1.1 = 132.</summary>
    public const string Risk =
        "birth=1980-01-01, start_date=2027-03-01, zip=9200, damage=no, use=private, second_car=no";

    public static string Edited(string before, string after)
    {
        Assert.Contains(before, Text, StringComparison.Ordinal);
        return Text.Replace(before, after, StringComparison.Ordinal);
    }
}
