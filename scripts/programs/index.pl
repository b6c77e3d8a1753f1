# SPDX-License-Identifier: GPL-2.0
# A program for scripts/bench-programs: an inverted index of words, and skewed queries.
use strict;
use warnings;

my (@documents, %postings);

open my $records, '<', 'records' or die "records: $!";
while (@documents < 10000 and my $line = <$records>) {
	my ($name, $body) = split /\t/, $line;
	my %seen;

	push @{ $postings{$_} }, scalar @documents for grep { !$seen{$_}++ } $body =~ /\w{3,}/g;
	push @documents, { name => $name, body => $body };
}

srand 1;
my $total = 0;
for (1 .. 2 * @documents) {
	my $document = $documents[@documents * rand()**4];
	my @words = substr($document->{body}, 0, 60) =~ /(\w{3,})\W/g;

	$total += @$_ + length $documents[$_->[-1]]{name} for map { $postings{$_} } @words;
}
print "$total\n";
