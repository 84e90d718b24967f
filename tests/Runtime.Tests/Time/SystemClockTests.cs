using System.Diagnostics;

namespace JoinGen.Runtime.Tests.Time;

/// <summary>In a burst, messages share readings of the system's clock. These tests ask only that no timeout is early or lost.</summary>
public sealed partial class SystemClockTests
{
    private const int Burst = 20_003;

    [Theory]
    [InlineData("constant")]
    [InlineData("member")]
    [InlineData("batch")]
    public async Task Every_timeout_of_a_burst_comes_and_none_comes_early(string kind)
    {
        var subject = new Subject();
        Action<long, int> send = kind switch { "constant" => subject.Constant, "member" => subject.Member, _ => subject.Batch };
        for (int i = 0; i < Burst; i++)
        {
            subject.Milliseconds = kind == "member" && i % 1000 < 10 ? 7 : 20;
            send(Stopwatch.GetTimestamp(), subject.Milliseconds);
        }

        await subject.AllDue.Task.Soon();
        Assert.Equal(0, subject.Early);
    }

    [Fact]
    public void An_object_that_is_idle_after_a_burst_is_collected()
    {
        WeakReference subject = AfterBurst();
        Waiting.Until(() =>
        {
            GC.Collect();
            return !subject.IsAlive;
        });

        [System.Runtime.CompilerServices.MethodImpl(System.Runtime.CompilerServices.MethodImplOptions.NoInlining)]
        static WeakReference AfterBurst()
        {
            var subject = new Subject();
            for (int i = 0; i < Burst; i++)
            {
                subject.Patient(i);
                subject.Partner(i);
            }

            return new WeakReference(subject);
        }
    }

    private sealed partial class Subject
    {
        private int due;
        private int early;

        public TaskCompletionSource AllDue { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public int Early => early;

        public int Milliseconds { get; set; }

        private TimeSpan Wait => TimeSpan.FromMilliseconds(Milliseconds);

        [Join] public partial void Constant(long sent, int wait);
        [Join] public partial void Member(long sent, int wait);
        [Join] public partial void Batch(long sent, int wait);
        [Join] public partial void Patient(int key);
        [Join] public partial void Partner(int key);

        [When("Constant(sent, wait) after 20ms"), When("Member(sent, wait) after this.Wait")]
        private void One(long sent, int wait) => Note(sent, wait, 1);

        [When("Batch(sent, waits){1,7} after 20ms")]
        private void Several(IReadOnlyList<long> sent, IReadOnlyList<int> waits) => Note(sent[0], waits[0], sent.Count);

        [When("Patient(key) & Partner(key)"), When("Patient(_) after 1d")]
        private static void Drop() { }

        private void Note(long sent, int wait, int count)
        {
            Interlocked.Add(ref early, Stopwatch.GetElapsedTime(sent).TotalMilliseconds < wait ? 1 : 0);
            if (Interlocked.Add(ref due, count) == Burst)
            {
                AllDue.SetResult();
            }
        }
    }
}
