namespace JoinGen.Runtime.Tests.Running;

/// <summary>The parts of a guard are tried as soon as their variables are known, and that adds no failure.</summary>
public sealed partial class GuardPartTests
{
    private readonly ErrorLog errors = new();

    [Fact]
    public void A_part_that_fails_spares_the_combinations_behind_it()
    {
        var log = new Log(errors.Options);
        for (int i = 0; i < 100; i++)
        {
            log.First(new Stamp(log, 5));
            log.Second(new Stamp(log, 1));
        }

        log.Third(new Stamp(log, 0));

        // Each second message is compared with the third, where the whole guard would be asked of 10,000 pairs.
        Assert.InRange(log.Reads, 1, 100 * 100 / 10);
        Assert.Equal(201, log.Pending().Length);
    }

    [Fact]
    public void A_part_that_throws_only_without_the_one_to_its_left_is_no_failure()
    {
        var log = new Log(errors.Options);
        log.Wanted(true);
        log.Wanted(false);
        log.Offered(null);
        log.Offered(null);

        Assert.Single(errors.Failures.Select(failure => failure.Messages[0].ToString()).Distinct(), "Wanted(true)");
    }

    [Fact]
    public void A_method_is_not_called_before_the_parts_to_its_left()
    {
        var log = new Log(errors.Options);
        log.Most(3);
        log.Size(9);

        Assert.Equal(0, log.Reads);
    }

    [Fact]
    public async Task A_part_may_use_what_another_declares()
    {
        var log = new Log(errors.Options);
        log.Boxed("text");
        log.Boxed(7);

        Assert.Equal(7, await log.AboveAsync(5).Soon());
    }

    [Fact]
    public async Task The_least_room_that_is_enough_is_found_among_rooms_that_are_no_number()
    {
        var log = new Log(errors.Options);
        Array.ForEach([9, double.NaN, 2, 5, double.NaN, 7], log.Room);

        Assert.Equal(5, await log.AtLeastAsync(3).Soon());
        Assert.Equal(7, await log.AtMostAsync(8).Soon());
        Assert.Equal(2, await log.AtMostAsync(8).Soon());
    }

    private sealed class Stamp(Log log, int time)
    {
        public int Time => log.Read(time);
    }

    private sealed partial class Log(JoinOptions options)
    {
        public int Reads { get; private set; }

        [Join] public partial void First(Stamp stamp);
        [Join] public partial void Second(Stamp stamp);
        [Join] public partial void Third(Stamp stamp);
        [Join] public partial void Wanted(bool isWanted);
        [Join] public partial void Offered(string? text);
        [Join] public partial void Most(int most);
        [Join] public partial void Size(int size);
        [Join] public partial void Boxed(object value);
        [Join] public partial ValueTask<object> AboveAsync(int least);
        [Join] public partial void Room(double room);
        [Join] public partial ValueTask<double> AtLeastAsync(double size);
        [Join] public partial ValueTask<double> AtMostAsync(double size);

        public int Read(int value)
        {
            Reads++;
            return value;
        }

        [When("Second(b) & First(a) & Third(c) when a.Time < b.Time && b.Time < c.Time")] private static void InOrder() { }
        [When("Wanted(wanted) & Offered(text) when (wanted || text != null) && text!.Length > 0")] private static void Match() { }
        [When("Most(most) & Size(size) when size < most && this.Read(size) > 0")] private static void Fit() { }
        [When("AboveAsync(least) & Boxed(value) when value is int number && number > least")] private static object Unbox(object value) => value;
        [When("AtLeastAsync(size) & Room(room) when room >= size orderby room")] private static double Smallest(double room) => room;
        [When("AtMostAsync(size) & Room(room) when room <= size orderby room descending")] private static double Largest(double room) => room;
    }
}
