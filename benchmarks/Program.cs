using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Validators;
using JoinGen.Benchmarks;
using Perfolizer.Horology;

Action? print = args switch
{
    ["turns", .. var names] => () => Turns.Print(names),
    ["memory"] => RetainedMemory.Print,
    ["fairness"] => Fairness.Print,
    ["explorer"] => Exploring.Print,
    ["cluster"] => DurableCalls.Print,
    ["transfers"] => DurableTransfers.Print,
    ["akl"] => BesideProlog.Print,
    _ => null,
};
if (print is not null)
{
    print();
    return 0;
}

// Each benchmark returns its result, and the validator refuses to run a class whose contestants disagree.
IConfig config = DefaultConfig.Instance
    .AddJob(Job.Default.WithIterationTime(TimeInterval.FromMilliseconds(150)).WithWarmupCount(15).WithIterationCount(15).AsDefault())
    .AddDiagnoser(MemoryDiagnoser.Default)
    .AddValidator(ReturnValueValidator.FailOnError)
    .WithBuildTimeout(TimeSpan.FromMinutes(10));
Summary[] summaries = [.. BenchmarkSwitcher.FromAssembly(typeof(Program).Assembly).Run(args, config)];
Ratios.Print(summaries);
return summaries.Any(summary => summary.HasCriticalValidationErrors || summary.Reports.Any(report => !report.Success)) ? 1 : 0;
