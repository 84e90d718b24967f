namespace JoinGen.Benchmarks;

/// <summary>Three calls that complete a match, beside messages that can be in none. The peer is the same class without them.</summary>
public partial class ExcludedMessages
{
    private const int Matches = 10_000;
    private const int Bystanders = 10_000;

    private Contestant alone = null!;
    private Contestant crowded = null!;

    public enum Cause
    {
        KeyOfAllAtoms,
        KeyOfTwoAtoms,
        Pattern,
        Guard,
    }

    private interface IThreeWay
    {
        void A(int key);

        void B(int key);

        int C(int key);
    }

    [ParamsAllValues]
    public Cause By { get; set; }

    [GlobalSetup]
    public void SetUp() => (alone, crowded) = (new Contestant(By, 0), new Contestant(By, Bystanders));

    [Benchmark(OperationsPerInvoke = Matches * 3)]
    public long JoinsAmongTenThousand() => crowded.Run();

    [Benchmark(OperationsPerInvoke = Matches * 3)]
    public long Alone() => alone.Run();

    private sealed class Contestant
    {
        private readonly IThreeWay join;

        public Contestant(Cause cause, int bystanders)
        {
            join = cause switch
            {
                Cause.KeyOfAllAtoms => new AllKeyed(),
                Cause.KeyOfTwoAtoms => new TwoKeyed(),
                Cause.Pattern => new Tested(),
                _ => new Guarded(),
            };
            for (int i = 1; i <= bystanders; i++)
            {
                (cause <= Cause.KeyOfTwoAtoms && i % 2 == 0 ? join.B : (Action<int>)join.A)(-i);
            }
        }

        public long Run()
        {
            long sum = 0;
            for (int key = 1; key <= Matches; key++)
            {
                join.A(key);
                join.B(key);
                sum += join.C(key);
            }

            return sum;
        }
    }

    private sealed partial class AllKeyed : IThreeWay
    {
        [Join] public partial void A(int key);
        [Join] public partial void B(int key);
        [Join] public partial int C(int key);

        [When("A(k) & B(k) & C(k)")] private static int Meet(int k) => k;
    }

    private sealed partial class TwoKeyed : IThreeWay
    {
        [Join] public partial void A(int key);
        [Join] public partial void B(int key);
        [Join] public partial int C(int key);

        [When("A(k) & B(k) & C(_)")] private static int Meet(int k) => k;
    }

    private sealed partial class Tested : IThreeWay
    {
#pragma warning disable JG2003 // The messages that no rule takes are the point.
        [Join] public partial void A(int key);
#pragma warning restore JG2003
        [Join] public partial void B(int key);
        [Join] public partial int C(int key);

        [When("A(> 0 and k) & B(_) & C(_)")] private static int Meet(int k) => k;
    }

    private sealed partial class Guarded : IThreeWay
    {
        [Join] public partial void A(int key);
        [Join] public partial void B(int key);
        [Join] public partial int C(int key);

        [When("A(k) & B(_) & C(_) when k > 0")] private static int Meet(int k) => k;
    }
}
